package io.usher.value.mg1;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueSnapshot;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.FeeOnlyValue;
import io.usher.value.QueueValue;
import io.usher.value.SolvedQueue;
import io.usher.value.SteadyStateMeans;
import io.usher.value.busyperiod.BusyPeriodArrivals;
import io.usher.value.busyperiod.FcfsValue;
import io.usher.value.busyperiod.LcfsValue;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import java.util.List;

/**
 * Gives the value function and the long-run means of a server whose jobs arrive as a Poisson stream, by its
 * discipline.
 */
public final class PoissonQueue {
    private static final double EXACT = Double.POSITIVE_INFINITY;

    private final Server server;
    private final BuildContext context;

    public PoissonQueue(Server server, BuildContext context) {
        this.server = server;
        this.context = context;
    }

    /** Whether the smallest jobs can be kept waiting by large ones, whose variance then enters the mean wait. */
    public static boolean shortJobsCanWaitForLong(Discipline discipline) {
        return !discipline.preempts() || discipline == Discipline.PRIORITY;
    }

    public SolvedQueue solved(JobStream stream, DelayMeasure delay, double linearBeyond) {
        StreamMoments moments = stream.moments(context);
        double fees = moments.rate() * server.feeFor(moments.meanServiceTime());
        SteadyStateMeans means = new SteadyStateMeans(
                moments.rate(),
                fees + (delay == DelayMeasure.NONE ? 0 : delayCostRate(stream, delay)),
                delayCostRate(stream.withUnitCosts(), DelayMeasure.WAITING),
                moments.load());
        boolean byBacklog = server.discipline() == Discipline.FCFS && server.workers() == 1;
        return new SolvedQueue(List.of(value(stream, delay, linearBeyond)), means, byBacklog);
    }

    private QueueValue value(JobStream stream, DelayMeasure delay, double linearBeyond) {
        if (delay == DelayMeasure.NONE) {
            return new FeeOnlyValue(0);
        }
        StreamMoments later = stream.moments(context);
        if (server.workers() > 1) {
            return new MultiWorkerValue(server.workers(), later, delay, linearBeyond);
        }
        BusyPeriodArrivals busyPeriod = new BusyPeriodArrivals.Poisson(later.rate() / (1 - later.load()));
        return switch (server.discipline()) {
            case FCFS -> new FcfsValue(busyPeriod.linearBeyond(linearBeyond), 0, later.meanHoldingCost(), delay);
            case LCFS -> new LcfsValue(busyPeriod, 0, later.meanServiceTime(), delay);
            default ->
                new PriorityOrderValue(
                        server.discipline(),
                        context.table(new DisciplineCoefficientsSolver(server.discipline(), stream)),
                        delay);
        };
    }

    /** Howard's equation in the empty state: the cost rate is that of admitting every arrival to an empty queue. */
    private double delayCostRate(JobStream stream, DelayMeasure delay) {
        if (shortJobsCanWaitForLong(server.discipline())
                && !stream.moments(context).finiteVariance()) {
            return Double.POSITIVE_INFINITY;
        }
        QueueValue value = value(stream, delay, EXACT);
        ServiceTimeQuadrature quadrature = value instanceof PriorityOrderValue
                ? PreemptivePriorityCoefficients.quadrature(stream, context)
                : ServiceTimeQuadrature.of(stream, context);
        DelayCostAccumulator costs = new DelayCostAccumulator();
        double[] sum = {0};
        quadrature.visit((time, rate, holdingCost, priority) -> {
            value.admit(QueueSnapshot.EMPTY, new PlainJob(time, holdingCost, priority), 0, costs.clear());
            sum[0] += rate * costs.total();
        });
        return sum[0];
    }
}
