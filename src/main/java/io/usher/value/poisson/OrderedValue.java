package io.usher.value.poisson;

import io.usher.model.Delay;
import io.usher.model.Detail;
import io.usher.model.Discipline;
import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.model.QueuedJob;
import io.usher.value.Costs;
import io.usher.value.QueueValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The value function of a discipline that has an {@link Ordering}. An admission takes one pass over the jobs. */
record OrderedValue(Discipline discipline, Ordering ordering, Delay delay) implements QueueValue {
    @Override
    public Detail needs() {
        return Detail.JOBS;
    }

    @Override
    public void value(QueueState queue, Costs sum) {
        List<QueuedJob> jobs = new ArrayList<>(queue.jobs());
        if (discipline.newestFirst()) {
            Collections.reverse(jobs);
        }
        jobs.sort(Comparator.comparingDouble(job -> holdsServer(job) ? Double.NEGATIVE_INFINITY : key(job)));
        double ahead = 0;
        for (QueuedJob job : jobs) {
            sum.present += job.holdingCost() * stay(job.remaining(), key(job), ahead);
            sum.future += imposed(job.remaining(), key(job), ahead);
            ahead += job.remaining();
        }
    }

    @Override
    public void admit(QueueState queue, Job job, int server, Costs sum) {
        double serviceTime = job.serviceTime(server);
        double key = discipline.key(serviceTime, serviceTime, job.priority());
        double ahead = 0;
        for (QueuedJob other : queue.jobs()) {
            double otherKey = key(other);
            if (holdsServer(other) || (otherKey <= key && !discipline.newestFirst())) {
                ahead += other.remaining();
            } else {
                sum.present += serviceTime * other.holdingCost() * ordering.stretch(otherKey);
                sum.future += serviceTime * other.remaining() * ordering.pressure(otherKey);
            }
        }
        sum.own += job.holdingCost(server) * stay(serviceTime, key, ahead);
        sum.future += imposed(serviceTime, key, ahead);
    }

    /** The charged delay of a job behind this much work. */
    private double stay(double remaining, double key, double ahead) {
        return delay.of(ahead * ordering.stretch(key) + (ordering.span(remaining, key) - remaining), remaining);
    }

    /** What that job costs later ones. */
    private double imposed(double remaining, double key, double ahead) {
        return ordering.burden(remaining, key) + ahead * remaining * ordering.pressure(key);
    }

    private boolean holdsServer(QueuedJob job) {
        return job.inService() && !discipline.preempts();
    }

    private double key(QueuedJob job) {
        return discipline.key(job.remaining(), job.serviceTime(), job.priority());
    }
}
