package io.usher.value.busyperiod;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import io.usher.value.RoleValues;
import java.util.Arrays;
import java.util.List;

/**
 * The {@link LcfsValue}s of one server in the phases of its rotation. They differ only in N and in the value of the
 * empty queue.
 */
final class LcfsPhaseValues extends RoleValues {
    private final BusyPeriodArrivals.Phase table;
    private final int[] phases;
    private final double[] empty;
    private final DelayMeasure delay;

    /** The delay that each later job adds to one that it overtakes. */
    private final double overtaking;

    private final double[] own;
    private final double[] present;

    LcfsPhaseValues(List<QueueValue> roles, BusyPeriodArrivals.Phase table) {
        super(roles);
        this.table = table;
        List<LcfsValue> values = roles.stream().map(LcfsValue.class::cast).toList();
        phases = values.stream()
                .mapToInt(value -> ((BusyPeriodArrivals.Phase) value.busyPeriod()).phase())
                .toArray();
        empty = values.stream().mapToDouble(LcfsValue::empty).toArray();
        delay = values.get(0).delay();
        overtaking = values.get(0).laterServiceTime();
        own = new double[table.period()];
        present = new double[table.period()];
    }

    @Override
    public void value(QueueState queue, DelayCostAccumulator[] byRole) {
        List<QueuedJob> jobs = queue.jobs();
        Arrays.fill(present, 0);
        double certain = 0;
        double above = 0;
        for (int i = jobs.size() - 1; i >= 0; i--) {
            QueuedJob job = jobs.get(i);
            certain += job.holdingCost() * delay.of(above, job.remaining());
            above += job.remaining();
            table.addCounts(above, job.holdingCost() * overtaking, present);
        }
        for (int role = 0; role < byRole.length; role++) {
            byRole[role].clear().present = certain + present[phases[role]];
            byRole[role].future = empty[role];
        }
    }

    @Override
    public void admit(QueueState queue, Job job, int server, DelayCostAccumulator[] byRole) {
        List<QueuedJob> jobs = queue.jobs();
        double serviceTime = job.serviceTime(server);
        Arrays.fill(own, job.holdingCost(server) * delay.of(0, serviceTime));
        table.addCounts(serviceTime, job.holdingCost(server) * overtaking, own);
        Arrays.fill(present, 0);
        double certain = 0;
        double work = 0;
        for (int i = jobs.size() - 1; i >= 0; i--) {
            double holdingCost = jobs.get(i).holdingCost();
            work += jobs.get(i).remaining();
            certain += holdingCost * serviceTime;
            table.addCounts(work + serviceTime, holdingCost * overtaking, present);
            table.addCounts(work, -holdingCost * overtaking, present);
        }
        for (int role = 0; role < byRole.length; role++) {
            byRole[role].clear().own = own[phases[role]];
            byRole[role].present = certain + present[phases[role]];
        }
    }
}
