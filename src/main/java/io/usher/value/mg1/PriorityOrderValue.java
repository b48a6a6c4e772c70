package io.usher.value.mg1;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/**
 * The value function of M/G/1 under a discipline that orders jobs by a key: SPT, SRPT, priority or non-preemptive
 * LCFS. It sums the {@link DisciplineCoefficients} over the jobs present, so pricing an admission takes one pass over
 * them.
 */
record PriorityOrderValue(Discipline discipline, DisciplineCoefficients coefficients, DelayMeasure delay)
        implements QueueValue {
    @Override
    public QueueDetail needs() {
        return QueueDetail.JOBS;
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator sum) {
        List<QueuedJob> jobs = new ArrayList<>(queue.jobs());
        if (discipline.newestFirst()) {
            Collections.reverse(jobs);
        }
        jobs.sort(Comparator.comparingDouble(job -> holdsServer(job) ? Double.NEGATIVE_INFINITY : key(job)));
        double ahead = 0;
        for (QueuedJob job : jobs) {
            sum.present += job.holdingCost() * chargedDelay(job.remaining(), key(job), ahead);
            sum.future += futureCost(job.remaining(), key(job), ahead);
            ahead += job.remaining();
        }
    }

    @Override
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {
        double serviceTime = job.serviceTime(server);
        double key = discipline.key(serviceTime, serviceTime, job.priority());
        double ahead = 0;
        for (QueuedJob other : queue.jobs()) {
            double otherKey = key(other);
            if (holdsServer(other) || (otherKey <= key && !discipline.newestFirst())) {
                ahead += other.remaining();
            } else {
                sum.present += serviceTime * other.holdingCost() * coefficients.waitPerWorkAhead(otherKey);
                sum.future += serviceTime * other.remaining() * coefficients.futureCostPerWorkAhead(otherKey);
            }
        }
        sum.own += job.holdingCost(server) * chargedDelay(serviceTime, key, ahead);
        sum.future += futureCost(serviceTime, key, ahead);
    }

    /** The charged delay of a job behind this much work. */
    private double chargedDelay(double remaining, double key, double ahead) {
        return delay.of(
                ahead * coefficients.waitPerWorkAhead(key) + (coefficients.residenceTime(remaining, key) - remaining),
                remaining);
    }

    /** What that job costs later ones. */
    private double futureCost(double remaining, double key, double ahead) {
        return coefficients.futureCostAlone(remaining, key)
                + ahead * remaining * coefficients.futureCostPerWorkAhead(key);
    }

    private boolean holdsServer(QueuedJob job) {
        return job.inService() && !discipline.preempts();
    }

    private double key(QueuedJob job) {
        return discipline.key(job.remaining(), job.serviceTime(), job.priority());
    }
}
