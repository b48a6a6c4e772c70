package io.usher.value.poisson;

import io.usher.model.Delay;
import io.usher.model.Discipline;
import io.usher.model.PlainJob;
import io.usher.model.Server;
import io.usher.model.Snapshot;
import io.usher.value.Costs;
import io.usher.value.FeeOnlyValue;
import io.usher.value.Means;
import io.usher.value.PricedQueue;
import io.usher.value.QueueValue;
import io.usher.value.Workshop;
import io.usher.value.busy.FcfsValue;
import io.usher.value.busy.Joiners;
import io.usher.value.busy.LcfsValue;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Mesh;
import io.usher.value.stream.Moments;
import java.util.List;

/** Prices a server whose jobs arrive as a Poisson stream. */
public final class PoissonQueue {
    private static final double EXACT = Double.POSITIVE_INFINITY;

    private final Server server;
    private final Workshop workshop;

    public PoissonQueue(Server server, Workshop workshop) {
        this.server = server;
        this.workshop = workshop;
    }

    /** Whether the smallest jobs can be kept waiting by large ones, whose variance then enters the mean wait. */
    public static boolean blocks(Discipline discipline) {
        return !discipline.preempts() || discipline == Discipline.PRIORITY;
    }

    public PricedQueue priced(JobStream stream, Delay delay, double linearBeyond) {
        Moments moments = stream.moments(workshop);
        double fees = moments.rate() * server.feeFor(moments.meanServiceTime());
        Means means = new Means(
                moments.rate(),
                fees + (delay == Delay.NONE ? 0 : delayCostRate(stream, delay)),
                delayCostRate(stream.withUnitCosts(), Delay.WAITING),
                moments.load());
        boolean byBacklog = server.discipline() == Discipline.FCFS && server.workers() == 1;
        return new PricedQueue(List.of(value(stream, delay, linearBeyond)), means, byBacklog);
    }

    private QueueValue value(JobStream stream, Delay delay, double linearBeyond) {
        if (delay == Delay.NONE) {
            return new FeeOnlyValue(0);
        }
        Moments later = stream.moments(workshop);
        if (server.workers() > 1) {
            return new WorkersValue(server.workers(), later, delay, linearBeyond);
        }
        Joiners joiners = new Joiners.Poisson(later.rate() / (1 - later.load()));
        return switch (server.discipline()) {
            case FCFS -> new FcfsValue(joiners.linearBeyond(linearBeyond), 0, later.meanHoldingCost(), delay);
            case LCFS -> new LcfsValue(joiners, 0, later.meanServiceTime(), delay);
            default ->
                new OrderedValue(
                        server.discipline(), workshop.table(new OrderingRecipe(server.discipline(), stream)), delay);
        };
    }

    /** Howard's equation in the empty state: the cost rate is that of admitting every arrival to an empty queue. */
    private double delayCostRate(JobStream stream, Delay delay) {
        if (blocks(server.discipline()) && !stream.moments(workshop).finiteVariance()) {
            return Double.POSITIVE_INFINITY;
        }
        QueueValue value = value(stream, delay, EXACT);
        Mesh mesh = value instanceof OrderedValue ? KeyProfile.mesh(stream, workshop) : Mesh.of(stream, workshop);
        Costs costs = new Costs();
        double[] sum = {0};
        mesh.visit((time, rate, holdingCost, priority) -> {
            value.admit(Snapshot.EMPTY, new PlainJob(time, holdingCost, priority), 0, costs.clear());
            sum[0] += rate * costs.total();
        });
        return sum[0];
    }
}
