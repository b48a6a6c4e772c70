package io.usher.value.counts;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * Divides the cost of admitting a job, when only counts are known, among the job itself, the jobs present and later
 * jobs. Under FCFS it is all the job's own. Under processor sharing the job slows the others, so the same total is
 * shared out.
 */
public final class DelayCostSplit {
    private static final int COUNTS = 2048;

    private final AdmissionCost admission;

    /** Under processor sharing, its rise at n is the mean response of a job beside n others. */
    private final @Nullable TabulatedCountFunction shared;

    /** @param arrivalRate of the later jobs that will share the server; 0 leaves their effect to the value function */
    public DelayCostSplit(AdmissionCost admission, double arrivalRate) {
        this.admission = admission;
        boolean sharing = admission.server().discipline() == Discipline.PS
                && admission.cost().delay() != DelayMeasure.NONE;
        this.shared = sharing ? sharedResponses(admission, arrivalRate) : null;
    }

    /**
     * Solves (λ + s)·T(n) = 1 + λ·T(n + 1) + s·n/(n + 1)·T(n − 1) by elimination from below. T(n) is the mean response
     * of a job beside n others, λ the arrival rate, and s the departure rate with n + 1 jobs.
     */
    private static TabulatedCountFunction sharedResponses(AdmissionCost admission, double arrivalRate) {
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
        return new TabulatedCountFunction(responses, slope);
    }

    /** Adds what the job pays and what it costs those present. Under FCFS that is all that c(n) stands for. */
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {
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
