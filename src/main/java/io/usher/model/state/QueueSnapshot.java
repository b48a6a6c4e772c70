package io.usher.model.state;

import io.usher.model.collection.DoubleHeap;
import java.util.List;

/** A queue at one instant. Whatever is not known reads as empty. */
public record QueueSnapshot(int count, double holdingCost, double backlog, List<QueuedJob> jobs, double age)
        implements QueueState {
    public static final QueueSnapshot EMPTY = new QueueSnapshot(0, 0, 0, List.of());

    public static final QueueSnapshot UNKNOWN = EMPTY.aged(Double.POSITIVE_INFINITY);

    public QueueSnapshot(int count, double holdingCost, double backlog, List<QueuedJob> jobs) {
        this(count, holdingCost, backlog, jobs, 0);
    }

    public QueueSnapshot aged(double time) {
        return time == age ? this : new QueueSnapshot(count, holdingCost, backlog, jobs, time);
    }

    public static QueueSnapshot of(List<QueuedJob> jobs, int workers) {
        double holdingCost = 0;
        double work = 0;
        for (QueuedJob job : jobs) {
            holdingCost += job.holdingCost();
            work += job.remaining();
        }
        return new QueueSnapshot(jobs.size(), holdingCost, workers == 1 ? work : untilFree(jobs, workers), jobs);
    }

    /** Each job in turn takes the worker that is free first. */
    private static double untilFree(List<QueuedJob> jobs, int workers) {
        if (jobs.size() < workers) {
            return 0;
        }
        DoubleHeap free = DoubleHeap.filled(workers, 0);
        jobs.forEach(job -> free.replaceLeast(free.least() + job.remaining()));
        return free.least();
    }
}
