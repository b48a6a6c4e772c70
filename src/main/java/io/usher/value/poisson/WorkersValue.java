package io.usher.value.poisson;

import io.usher.model.Delay;
import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.model.QueuedJob;
import io.usher.value.Costs;
import io.usher.value.QueueValue;
import io.usher.value.busy.Joiners;
import io.usher.value.stream.Moments;
import java.util.Arrays;

/**
 * An approximation for FCFS with c workers. The job's own wait s is exact. Later jobs are priced as in one queue that
 * is c times as fast, Λ/(1 − ρ)·(x/c)·(s + θ·(R + x/2)/c), where R is the work that the other workers have left
 * when the job starts. θ depends on the jobs found: it makes the mean over sizes exact for M/M/c, and is 1 for one worker.
 * docs/results.md has the measured error.
 */
final class WorkersValue implements QueueValue {
    private final Joiners joiners;
    private final double laterHoldingCost;
    private final Delay delay;

    private final double meanServiceTime;

    /** θ by the number of jobs found. The last holds for any more. */
    private final double[] crowding;

    WorkersValue(int workers, Moments later, Delay delay, double linearBeyond) {
        double load = later.load() / workers;
        this.joiners = new Joiners.Poisson(later.rate() / (1 - load)).linearBeyond(linearBeyond);
        this.laterHoldingCost = later.meanHoldingCost();
        this.delay = delay;
        this.meanServiceTime = later.meanServiceTime();

        // In M/M/c, (n + 1)·θ(n) is inversely proportional to Erlang's loss probability B(n).
        double[] loss = new double[workers + 1];
        loss[0] = 1;
        for (int n = 1; n <= workers; n++) {
            loss[n] = later.load() * loss[n - 1] / (n + later.load() * loss[n - 1]);
        }
        crowding = new double[workers];
        crowding[workers - 1] = (1 - loss[workers]) / (1 - load * (1 - loss[workers]));
        for (int n = workers - 1; n > 0; n--) {
            crowding[n - 1] = crowding[n] * later.load() / (n + later.load() * loss[n - 1]);
        }
        Arrays.setAll(crowding, n -> crowding[n] / (n + 1));
    }

    @Override
    public Detail needs() {
        return Detail.BACKLOG;
    }

    @Override
    public void value(QueueState queue, Costs sum) {
        sum.future += laterHoldingCost * joiners.waiting(queue.backlog());
    }

    @Override
    public void admit(QueueState queue, Job job, int server, Costs sum) {
        double wait = queue.backlog();
        double pooled = job.serviceTime(server) / crowding.length;
        int others = Math.min(queue.count(), crowding.length - 1);
        double beside = queue.jobs().isEmpty() ? others * meanServiceTime : work(queue) - crowding.length * wait;
        double whileWaiting = pooled * joiners.count(wait);
        double whileServed = joiners.addedWaiting(wait + Math.max(0, beside) / crowding.length, pooled) - whileWaiting;
        sum.own += job.holdingCost(server) * delay.of(wait, job.serviceTime(server));
        sum.future += laterHoldingCost * (whileWaiting + crowding[others] * whileServed);
    }

    private static double work(QueueState queue) {
        double work = 0;
        for (QueuedJob job : queue.jobs()) {
            work += job.remaining();
        }
        return work;
    }
}
