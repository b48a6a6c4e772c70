package io.usher.value.counts;

import io.usher.model.Delay;
import io.usher.model.Discipline;
import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.value.Costs;
import org.jspecify.annotations.Nullable;

/** How a new job's delay cost divides between itself and the jobs that it finds. */
public final class Stay {
    private static final int COUNTS = 2048;

    private final Admission admission;

    /** Under processor sharing, its rise at n is the mean response of a job beside n others. */
    private final @Nullable CountCurve shared;

    /** @param arrivalRate of the later jobs that will share the server; 0 leaves their effect to the value function */
    public Stay(Admission admission, double arrivalRate) {
        this.admission = admission;
        boolean sharing = admission.server().discipline() == Discipline.PS
                && admission.cost().delay() != Delay.NONE;
        this.shared = sharing ? sharedResponses(admission, arrivalRate) : null;
    }

    /** (λ + s)·T(n) = 1 + λ·T(n + 1) + s·n/(n + 1)·T(n − 1), s being the departure rate; by elimination from below. */
    private static CountCurve sharedResponses(Admission admission, double arrivalRate) {
        int size = admission.server().workers() + COUNTS;
        double[] responses = new double[size];
        double[] onNext = new double[size];
        for (int others = 0; others < size; others++) {
            double departures = admission.departureRate(others + 1);
            double down = departures * others / (others + 1);
            double pivot = arrivalRate + departures - (others == 0 ? 0 : down * onNext[others - 1]);
            responses[others] = (1 + (others == 0 ? 0 : down * responses[others - 1])) / pivot;
            onNext[others] = arrivalRate / pivot;
        }
        double slope = 1 / (2 * admission.fullRate() - arrivalRate);
        responses[size - 1] = (responses[size - 1] + onNext[size - 1] * slope) / (1 - onNext[size - 1]);
        for (int others = size - 2; others >= 0; others--) {
            responses[others] += onNext[others] * responses[others + 1];
        }
        return new CountCurve(responses, slope);
    }

    /** Adds what the job pays and what it costs those present. Under FCFS that is all that c(n) stands for. */
    public void admit(QueueState queue, Job job, int server, Costs sum) {
        int found = queue.count();
        double delay = admission.delay(found);
        if (shared != null) {
            double service = 1 / admission.serviceRate();
            double own = admission.cost().delay().of(shared.rise(found) - service, service);
            double each = found == 0 ? 0 : shared.rise(found) - shared.rise(found - 1);
            sum.present += queue.holdingCost() * each;
            sum.future += admission.holdingCost() * (delay - own - found * each);
            delay = own;
        }
        sum.own += job.holdingCost(server) * delay + admission.penalties(found, job.deadline());
    }
}
