package io.usher.policy.fpi;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.distribution.Distribution;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.ValueFunctionView;
import io.usher.policy.basis.TrafficAllocation;
import io.usher.value.SolvedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.counts.AdmissionCost;
import io.usher.value.counts.BirthDeathQueue;
import io.usher.value.counts.RenewalQueue;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Value functions for a dispatcher that knows only counts. Sizes are taken as exponential, with their true mean. */
final class CountAwareQueueSolver implements QueueSolver {
    private static final double DEFAULT_COUNTS = 40;

    private final SystemDefinition system;
    private final BuildContext context;

    CountAwareQueueSolver(SystemDefinition system, BuildContext context) {
        this.system = system;
        this.context = context;
    }

    @Override
    public SolvedQueue underStream(int server, JobStream stream) {
        StreamMoments moments = stream.moments(context);
        if (moments.rate() == 0 || system.arrivals() instanceof ArrivalProcess.Poisson) {
            return context.table(new BirthDeathQueue(admission(server, moments), moments.rate()))
                    .queue();
        }
        return renewal(server, moments, TurnPattern.EVERY, 1);
    }

    @Override
    public List<SolvedQueue> inRotation(TrafficAllocation.Rotation rotation, List<TurnPattern> patterns) {
        List<Integer> servers = rotation.servers();
        List<SolvedQueue> queues = new ArrayList<>();
        for (int server : servers) {
            JobStream offered = rotation.traffic().at(server);
            queues.add(
                    servers.size() == 1
                            ? underStream(server, offered)
                            : renewal(server, offered.moments(context), patterns.get(queues.size()), servers.size()));
            context.progress().reached((double) queues.size() / system.servers().size());
        }
        return queues;
    }

    private SolvedQueue renewal(int server, StreamMoments offered, TurnPattern pattern, int places) {
        if (system.server(server).workers() > 1 || system.dedicatedAt(server).isPresent()) {
            throw new InvalidInputException(
                    "servers[" + server + "]." + (system.server(server).workers() > 1 ? "workers" : "dedicated"),
                    "has a value function only under poisson arrivals on a random basis",
                    "Use those, or the policy sed");
        }
        Distribution gap = system.arrivals().gap();
        double share = offered.rate() * gap.mean();
        return context.table(new RenewalQueue(
                        admission(server, offered), gap, share > 1 - 1e-9 ? 1 : share, pattern, places))
                .queue();
    }

    /** Each server's next turn may come at any place, however many turns it has. */
    @Override
    public List<Integer> roles(TrafficAllocation.Rotation rotation) {
        return rotation.servers();
    }

    private AdmissionCost admission(int server, StreamMoments moments) {
        boolean mixed = system.dedicatedAt(server).isPresent() && moments.rate() > 0;
        return AdmissionCost.of(
                system,
                server,
                mixed
                        ? moments.meanServiceTime()
                        : system.meanSize() / system.server(server).speed());
    }

    @Override
    public ValueFunctionView table(List<Integer> servers, SolvedQueue queue) {
        return SystemValueFunction.table(
                servers,
                queue,
                "count",
                grid -> IntStream.rangeClosed(
                                0, (int) Math.min(Limits.COUNT, requireNonNullElse(grid.max(), DEFAULT_COUNTS)))
                        .asDoubleStream(),
                count -> new QueueSnapshot((int) count, count, 0, List.of()));
    }

    @Override
    public boolean needsSize() {
        return false;
    }

    @Override
    public QueueDetail needs(QueueDetail read) {
        return read;
    }
}
