package io.usher.value.busy;

import io.usher.model.Delay;
import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.model.QueuedJob;
import io.usher.value.Costs;
import io.usher.value.QueueValue;
import java.util.List;

/**
 * Preemptive LCFS. A job stays for the busy period b(u) = u + E[X]·N(u) that starts with u, its own work and that of
 * the jobs above it. Later jobs never notice it.
 *
 * @param empty the value of the empty queue
 * @param laterServiceTime E[X] of the jobs to come
 */
public record LcfsValue(Joiners joiners, double empty, double laterServiceTime, Delay delay) implements QueueValue {
    @Override
    public Detail needs() {
        return Detail.JOBS;
    }

    @Override
    public Detail admissionNeeds() {
        return joiners instanceof Joiners.Poisson ? Detail.COUNT : Detail.JOBS;
    }

    @Override
    public void value(QueueState queue, Costs sum) {
        List<QueuedJob> jobs = queue.jobs();
        double above = 0;
        for (int i = jobs.size() - 1; i >= 0; i--) {
            QueuedJob job = jobs.get(i);
            sum.present += job.holdingCost() * delay.of(above + overtaking(above + job.remaining()), job.remaining());
            above += job.remaining();
        }
        sum.future += empty;
    }

    @Override
    public void admit(QueueState queue, Job job, int server, Costs sum) {
        double serviceTime = job.serviceTime(server);
        sum.own += job.holdingCost(server) * delay.of(overtaking(serviceTime), serviceTime);
        if (joiners instanceof Joiners.Poisson) {
            sum.present += queue.holdingCost() * (serviceTime + overtaking(serviceTime));
            return;
        }
        List<QueuedJob> jobs = queue.jobs();
        double work = 0;
        for (int i = jobs.size() - 1; i >= 0; i--) {
            work += jobs.get(i).remaining();
            sum.present +=
                    jobs.get(i).holdingCost() * (serviceTime + overtaking(work + serviceTime) - overtaking(work));
        }
    }

    /** The work of the later jobs that are served before this much work is done. */
    private double overtaking(double work) {
        return laterServiceTime * joiners.count(work);
    }
}
