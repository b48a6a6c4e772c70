package io.usher.value.roundrobin;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.value.FeeOnlyValue;
import io.usher.value.QueueValue;
import io.usher.value.SolvedQueue;
import io.usher.value.SteadyStateMeans;
import io.usher.value.TurnPattern;
import io.usher.value.busyperiod.BusyPeriodArrivals;
import io.usher.value.busyperiod.FcfsValue;
import io.usher.value.busyperiod.LcfsValue;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Gives the value functions, one for each phase, of a server that takes turns in a rotation. With m servers that have
 * one turn each, this is the queue Erl(m)/G/1 (2016 paper, sections 3 and 4). It holds for one worker under FCFS or
 * preemptive LCFS, and for Poisson arrivals at the rotation.
 */
public final class RoundRobinQueue {
    private final Server server;
    private final DelayMeasure delay;
    private final TurnPattern pattern;
    private final StreamMoments moments;
    private final RoundRobinTable table;
    private final boolean fcfs;

    /** By the phase in which a job joins an empty queue: the waiting that it brings about, and the cost of that. */
    private final double[] waiting;

    private final double[] waitingCost;

    /** @param offered the jobs at the rotation's entrance, timed as on this server */
    public RoundRobinQueue(
            Server server, DelayMeasure delay, JobStream offered, TurnPattern pattern, BuildContext context) {
        this.server = server;
        this.delay = delay;
        this.pattern = pattern;
        moments = offered.moments(context);
        table = context.table(new RoundRobinTableSolver(offered.withUnitCosts(), pattern));
        fcfs = server.discipline() == Discipline.FCFS;
        waiting = new double[pattern.period()];
        waitingCost = new double[pattern.period()];

        ServiceTimeQuadrature quadrature = ServiceTimeQuadrature.of(offered, context)
                .refined(DoubleStream.iterate(1, root -> root * root < moments.rate() * table.end(), root -> root + 1)
                        .map(root -> root * root / moments.rate()));
        for (int turn : pattern.turns()) {
            // The infinite part of the waiting is the same for every turn, so dropping it changes no choice.
            BusyPeriodArrivals after = table.busyPeriod(pattern.next(turn))
                    .linearBeyond(infinite() ? table.end() : Double.POSITIVE_INFINITY);
            quadrature.visit((time, rate, holdingCost, priority) -> {
                double share = rate / moments.rate();
                double caused = fcfs ? after.waiting(time) : moments.meanServiceTime() * after.count(time);
                waiting[turn] += share * caused;
                waitingCost[turn] += share * caused * (fcfs ? moments.meanHoldingCost() : holdingCost);
            });
        }
    }

    private boolean infinite() {
        return fcfs && !moments.finiteVariance();
    }

    public SolvedQueue solved(double linearBeyond) {
        double[] empty = pattern.values(this::costOfJoiningEmpty);
        List<QueueValue> phases = IntStream.range(0, pattern.period())
                .mapToObj(phase -> value(table.busyPeriod(phase), empty[phase], linearBeyond))
                .toList();
        return new SolvedQueue(phases, means(), fcfs && pattern.turns().length == 1);
    }

    private QueueValue value(BusyPeriodArrivals busyPeriod, double empty, double linearBeyond) {
        if (delay == DelayMeasure.NONE) {
            return new FeeOnlyValue(empty);
        }
        return fcfs
                ? new FcfsValue(busyPeriod.linearBeyond(linearBeyond), empty, moments.meanHoldingCost(), delay)
                : new LcfsValue(busyPeriod, empty, moments.meanServiceTime(), delay);
    }

    /** All that a job costs if it joins an empty queue in this phase. Its mean over the turns is the mean cost. */
    private double costOfJoiningEmpty(int turn) {
        return server.feeFor(moments.meanServiceTime())
                + delay.of(waitingCost[turn], moments.holdingLoad() / moments.rate());
    }

    private SteadyStateMeans means() {
        double perTurn = moments.rate() / pattern.period();
        double cost = perTurn
                * Arrays.stream(pattern.turns())
                        .mapToDouble(this::costOfJoiningEmpty)
                        .sum();
        return new SteadyStateMeans(
                moments.rate() * pattern.share(),
                infinite() && delay != DelayMeasure.NONE ? Double.POSITIVE_INFINITY : cost,
                infinite()
                        ? Double.POSITIVE_INFINITY
                        : perTurn * Arrays.stream(waiting).sum(),
                moments.load() * pattern.share());
    }
}
