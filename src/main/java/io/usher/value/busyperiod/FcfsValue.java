package io.usher.value.busyperiod;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;

/**
 * The value function of one FCFS worker: v(u) = v(0) + E[H]·∫N, where u is the backlog, H a later job's holding cost,
 * and N the {@link BusyPeriodArrivals}, integrated from 0 to u. Under Poisson arrivals at the rate λ and the load ρ,
 * the integral is λu²/(2(1 − ρ)) (2012 paper, section 3.1; for round-robin, 2016 paper, sections 3.2 and 3.3). No
 * later job can delay the jobs present, so their waits are left out.
 *
 * @param empty v(0)
 * @param laterHoldingCost E[H] of the jobs to come
 */
public record FcfsValue(BusyPeriodArrivals busyPeriod, double empty, double laterHoldingCost, DelayMeasure delay)
        implements QueueValue {
    @Override
    public QueueDetail needs() {
        return QueueDetail.BACKLOG;
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator sum) {
        sum.future += atBacklog(queue.backlog());
    }

    @Override
    public double atBacklog(double backlog) {
        return empty + laterHoldingCost * busyPeriod.waiting(backlog);
    }

    @Override
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {
        sum.own += ownCost(queue, job, server);
        sum.future += laterHoldingCost * busyPeriod.addedWaiting(queue.backlog(), job.serviceTime(server));
    }

    @Override
    public double ownCost(QueueState queue, Job job, int server) {
        return job.holdingCost(server) * delay.of(queue.backlog(), job.serviceTime(server));
    }
}
