package io.usher.policy.fpi;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.ValueFunctionView;
import io.usher.policy.basis.TrafficAllocation;
import io.usher.value.SolvedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.mg1.PoissonQueue;
import io.usher.value.roundrobin.RoundRobinQueue;
import io.usher.value.stream.JobStream;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** Value functions for a dispatcher that knows the sizes. Identical servers in identical roles share one. */
final class SizeAwareQueueSolver implements QueueSolver {
    private static final String STATIC_BASES = "a random, size-intervals or min-effort basis";

    private final SystemDefinition system;
    private final DelayMeasure delay;
    private final double linearBeyond;
    private final BuildContext context;
    private final Map<Role, SolvedQueue> solved = new HashMap<>();

    private record Role(Server server, JobStream stream, TurnPattern pattern) {}

    SizeAwareQueueSolver(SystemDefinition system, @Nullable Double linearBeyond, BuildContext context) {
        this.system = system;
        this.delay = system.cost().delay();
        this.linearBeyond = requireNonNullElse(linearBeyond, Double.POSITIVE_INFINITY);
        this.context = context;
    }

    @Override
    public SolvedQueue underStream(int index, JobStream stream) {
        Server server = system.server(index);
        if (server.workers() > 1 && server.discipline() != Discipline.FCFS) {
            throw new InvalidInputException(
                    "servers[" + index + "].discipline",
                    server.discipline() + " has no value function with several workers",
                    "Use fcfs there, or the policy lwl or sed");
        }
        requireFiniteSlowdown(index, stream);
        return solved.computeIfAbsent(
                new Role(server.anonymous(), stream, TurnPattern.EVERY),
                role -> new PoissonQueue(server, context).solved(stream, delay, linearBeyond));
    }

    @Override
    public List<SolvedQueue> inRotation(TrafficAllocation.Rotation rotation, List<TurnPattern> patterns) {
        List<Integer> servers = rotation.servers();
        if (servers.size() == 1) {
            return List.of(underStream(servers.get(0), rotation.traffic().at(servers.get(0))));
        }
        List<Role> roles = new ArrayList<>();
        for (int i = 0; i < servers.size(); i++) {
            JobStream offered = rotation.traffic().at(servers.get(i));
            requireRoundRobinSupport(servers.get(i));
            requireFiniteSlowdown(servers.get(i), offered);
            roles.add(new Role(system.server(servers.get(i)).anonymous(), offered, patterns.get(i)));
        }
        requireComparable(roles);
        List<SolvedQueue> queues = new ArrayList<>();
        for (Role role : roles) {
            queues.add(solved.computeIfAbsent(
                    role,
                    unused -> new RoundRobinQueue(role.server(), delay, role.stream(), role.pattern(), context)
                            .solved(linearBeyond)));
            context.progress().reached((double) queues.size() / system.servers().size());
        }
        return queues;
    }

    @Override
    public List<Integer> roles(TrafficAllocation.Rotation rotation) {
        return rotation.sequence();
    }

    private void requireRoundRobinSupport(int index) {
        Server server = system.server(index);
        if (server.workers() > 1) {
            throw new InvalidInputException(
                    "servers[" + index + "].workers",
                    "several workers have no value function under a rotation",
                    "Put this server on " + STATIC_BASES);
        }
        if (server.discipline() != Discipline.FCFS && server.discipline() != Discipline.LCFS) {
            throw new InvalidInputException(
                    "servers[" + index + "].discipline",
                    server.discipline() + " has no value function under a rotation",
                    "Use " + STATIC_BASES + ", or the discipline fcfs or lcfs");
        }
    }

    private void requireFiniteSlowdown(int index, JobStream stream) {
        Discipline discipline = system.server(index).discipline();
        if (delay != DelayMeasure.NONE
                && PoissonQueue.shortJobsCanWaitForLong(discipline)
                && Double.isInfinite(stream.moments(context).holdingRate())) {
            throw new InvalidInputException(
                    "cost.holdingCost",
                    "the mean slowdown under " + discipline + " is infinite, because the sizes come too close to 0",
                    "Use sizes that stay clear of 0, such as lognormal or bounded-pareto, or the discipline lcfs, spt or srpt");
        }
    }

    /**
     * With infinite variance each FCFS turn has an infinite cost, which cancels only between servers that are alike.
     */
    private void requireComparable(List<Role> roles) {
        boolean infinite = roles.stream()
                .anyMatch(role -> role.server().discipline() == Discipline.FCFS
                        && !role.stream().moments(context).finiteVariance());
        long kinds = roles.stream()
                .map(role -> List.of(role.server().discipline(), role.stream(), role.pattern()))
                .distinct()
                .count();
        if (infinite && kinds > 1 && delay != DelayMeasure.NONE) {
            throw new InvalidInputException(
                    "jobSize",
                    "has an infinite variance, so a rotation has values only for servers of equal speed, discipline and turns",
                    "Use bounded-pareto, a shape above 2, or " + STATIC_BASES);
        }
    }

    /** Each phase's value with one job of a given remaining time, which under FCFS is any state with that backlog. */
    @Override
    public ValueFunctionView table(List<Integer> servers, SolvedQueue queue) {
        Server server = system.server(servers.get(0));
        ResolvedJobClass source = system.sources().get(0);

        DoubleFunction<QueueState> state = backlog -> {
            double holdingCost = source.holdingCost().meanGiven(backlog * server.speed());
            QueuedJob job = new QueuedJob(backlog, backlog, holdingCost, source.priority(), true);
            return backlog == 0 ? QueueSnapshot.EMPTY : QueueSnapshot.of(List.of(job), 1);
        };
        return SystemValueFunction.table(
                servers, queue, "backlog", grid -> grid.upTo(10 * system.meanSize() / server.speed()), state);
    }

    @Override
    public boolean needsSize() {
        return true;
    }

    /** A count tells the holding costs of the jobs present only if those do not follow from their sizes. */
    @Override
    public QueueDetail needs(QueueDetail read) {
        return read == QueueDetail.COUNT && system.countsSlowdown() ? QueueDetail.JOBS : read;
    }
}
