package io.usher.value.rotation;

import io.usher.model.Delay;
import io.usher.model.Discipline;
import io.usher.model.Server;
import io.usher.value.FeeOnlyValue;
import io.usher.value.Means;
import io.usher.value.PricedQueue;
import io.usher.value.QueueValue;
import io.usher.value.TurnPattern;
import io.usher.value.Workshop;
import io.usher.value.busy.FcfsValue;
import io.usher.value.busy.Joiners;
import io.usher.value.busy.LcfsValue;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Mesh;
import io.usher.value.stream.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Prices an FCFS or preemptive LCFS server that takes its turns in a rotation. */
public final class RotationQueue {
    private final Server server;
    private final Delay delay;
    private final TurnPattern pattern;
    private final Moments moments;
    private final RotationTable table;
    private final boolean fcfs;

    /** By the phase in which a job joins an empty queue: the waiting that it brings about, and the cost of that. */
    private final double[] waiting;

    private final double[] waitingCost;

    /** @param offered the jobs at the rotation's entrance, timed as on this server */
    public RotationQueue(Server server, Delay delay, JobStream offered, TurnPattern pattern, Workshop workshop) {
        this.server = server;
        this.delay = delay;
        this.pattern = pattern;
        moments = offered.moments(workshop);
        table = workshop.table(new RotationRecipe(offered.withUnitCosts(), pattern));
        fcfs = server.discipline() == Discipline.FCFS;
        waiting = new double[pattern.period()];
        waitingCost = new double[pattern.period()];

        Mesh mesh = Mesh.of(offered, workshop)
                .refined(DoubleStream.iterate(1, root -> root * root < moments.rate() * table.end(), root -> root + 1)
                        .map(root -> root * root / moments.rate()));
        for (int turn : pattern.turns()) {
            // The infinite part of the waiting is the same for every turn, so dropping it changes no choice.
            Joiners after =
                    table.joiners(pattern.next(turn)).linearBeyond(infinite() ? table.end() : Double.POSITIVE_INFINITY);
            mesh.visit((time, rate, holdingCost, priority) -> {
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

    public PricedQueue priced(double linearBeyond) {
        double[] empty = pattern.values(this::lump);
        List<QueueValue> phases = IntStream.range(0, pattern.period())
                .mapToObj(phase -> value(table.joiners(phase), empty[phase], linearBeyond))
                .toList();
        return new PricedQueue(phases, means(), fcfs && pattern.turns().length == 1);
    }

    private QueueValue value(Joiners joiners, double empty, double linearBeyond) {
        if (delay == Delay.NONE) {
            return new FeeOnlyValue(empty);
        }
        return fcfs
                ? new FcfsValue(joiners.linearBeyond(linearBeyond), empty, moments.meanHoldingCost(), delay)
                : new LcfsValue(joiners, empty, moments.meanServiceTime(), delay);
    }

    /** All that a job costs if it joins an empty queue in this phase. Its mean over the turns is the mean cost. */
    private double lump(int turn) {
        return server.feeFor(moments.meanServiceTime())
                + delay.of(waitingCost[turn], moments.holdingLoad() / moments.rate());
    }

    private Means means() {
        double perTurn = moments.rate() / pattern.period();
        double cost =
                perTurn * Arrays.stream(pattern.turns()).mapToDouble(this::lump).sum();
        return new Means(
                moments.rate() * pattern.share(),
                infinite() && delay != Delay.NONE ? Double.POSITIVE_INFINITY : cost,
                infinite()
                        ? Double.POSITIVE_INFINITY
                        : perTurn * Arrays.stream(waiting).sum(),
                moments.load() * pattern.share());
    }
}
