package io.usher.value.busyperiod;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.RoleValues;
import java.util.List;

/**
 * The value function of preemptive LCFS, where the newest job is always served. A job leaves after the busy period
 * b(u) = u + E[X]·N(u), where u is its own remaining work plus that of the newer jobs, X a later job's service time,
 * and N the {@link BusyPeriodArrivals}. It never delays a later job (2012 paper, section 3.2; 2016 paper, section
 * 4.2). It holds for one worker.
 *
 * @param empty the value of the empty queue
 * @param laterServiceTime E[X] of the jobs to come
 */
public record LcfsValue(BusyPeriodArrivals busyPeriod, double empty, double laterServiceTime, DelayMeasure delay)
        implements QueueValue {
    @Override
    public QueueDetail needs() {
        return QueueDetail.JOBS;
    }

    @Override
    public QueueDetail admissionNeeds() {
        return busyPeriod instanceof BusyPeriodArrivals.Poisson ? QueueDetail.COUNT : QueueDetail.JOBS;
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator sum) {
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
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum) {
        double serviceTime = job.serviceTime(server);
        sum.own += job.holdingCost(server) * delay.of(overtaking(serviceTime), serviceTime);
        if (busyPeriod instanceof BusyPeriodArrivals.Poisson) {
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

    @Override
    public RoleValues together(List<QueueValue> roles) {
        return busyPeriod instanceof BusyPeriodArrivals.Phase table
                ? new LcfsPhaseValues(roles, table)
                : QueueValue.super.together(roles);
    }

    /** The work of the later jobs that are served before this much work is done. */
    private double overtaking(double work) {
        return laterServiceTime * busyPeriod.count(work);
    }
}
