package io.usher.value.mg1;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.busyperiod.BusyPeriodArrivals;
import io.usher.value.stream.StreamMoments;
import java.util.Arrays;

/**
 * An approximate value function for FCFS with c workers, for which the papers have none. A job of service time x waits
 * exactly s, the time until a worker is free. Its cost to later jobs is taken from one worker that is c times as fast:
 *
 * <pre>λE[H]/(1 − ρ) · (x/c) · (s + θ·(R + x/2)/c)</pre>
 *
 * Here λ is the arrival rate, H a later job's holding cost, ρ the load per worker, and R the work that the other
 * workers have left when the job starts. The factor θ depends on the number of jobs found. It makes the mean over
 * sizes exact for M/M/c, and is 1 for one worker. docs/results.md has the measured error.
 */
final class MultiWorkerValue implements QueueValue {
    private final BusyPeriodArrivals busyPeriod;
    private final double laterHoldingCost;
    private final DelayMeasure delay;

    private final double meanServiceTime;

    /** θ by the number of jobs found. The last holds for any more. */
    private final double[] congestionFactor;

    MultiWorkerValue(int workers, StreamMoments later, DelayMeasure delay, double linearBeyond) {
        double load = later.load() / workers;
        this.busyPeriod = new BusyPeriodArrivals.Poisson(later.rate() / (1 - load)).linearBeyond(linearBeyond);
        this.laterHoldingCost = later.meanHoldingCost();
        this.delay = delay;
        this.meanServiceTime = later.meanServiceTime();

        // In M/M/c, (n + 1)·θ(n) is inversely proportional to Erlang's loss probability B(n).
        double[] loss = new double[workers + 1];
        loss[0] = 1;
        for (int n = 1; n <= workers; n++) {
            loss[n] = later.load() * loss[n - 1] / (n + later.load() * loss[n - 1]);
        }
        congestionFactor = new double[workers];
        congestionFactor[workers - 1] = (1 - loss[workers]) / (1 - load * (1 - loss[workers]));
        for (int n = workers - 1; n > 0; n--) {
            congestionFactor[n - 1] = congestionFactor[n] * later.load() / (n + later.load() * loss[n - 1]);
        }
        Arrays.setAll(congestionFactor, n -> congestionFactor[n] / (n + 1));
    }

    @Override
    public QueueDetail needs() {
        return QueueDetail.BACKLOG;
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator sum) {
        sum.future += laterHoldingCost * busyPeriod.waiting(queue.backlog());
    }

    @Override
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {
        double wait = queue.backlog();
        double pooled = job.serviceTime(server) / congestionFactor.length;
        int others = Math.min(queue.count(), congestionFactor.length - 1);
        double work = queue.work();
        double beside = Double.isNaN(work) ? others * meanServiceTime : work - congestionFactor.length * wait;
        double whileWaiting = pooled * busyPeriod.count(wait);
        double whileServed =
                busyPeriod.addedWaiting(wait + Math.max(0, beside) / congestionFactor.length, pooled) - whileWaiting;
        sum.own += job.holdingCost(server) * delay.of(wait, job.serviceTime(server));
        sum.future += laterHoldingCost * (whileWaiting + congestionFactor[others] * whileServed);
    }
}
