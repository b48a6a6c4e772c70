package io.usher.policy.fpi;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Delay;
import io.usher.model.Detail;
import io.usher.model.Discipline;
import io.usher.model.InvalidInputException;
import io.usher.model.JobSource;
import io.usher.model.QueueState;
import io.usher.model.QueuedJob;
import io.usher.model.Server;
import io.usher.model.Snapshot;
import io.usher.model.SystemDefinition;
import io.usher.policy.ValueTable;
import io.usher.policy.basis.Layout;
import io.usher.value.PricedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.Workshop;
import io.usher.value.poisson.PoissonQueue;
import io.usher.value.rotation.RotationQueue;
import io.usher.value.stream.JobStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import org.jspecify.annotations.Nullable;

/** Value functions for a dispatcher that knows the sizes. Identical servers in identical roles share one. */
final class SizePricing implements Pricing {
    private static final String STATIC_BASES = "a random, size-intervals or min-effort basis";

    private final SystemDefinition system;
    private final Delay delay;
    private final double linearBeyond;
    private final Workshop workshop;
    private final Map<Role, PricedQueue> priced = new HashMap<>();

    private record Role(Server server, JobStream stream, TurnPattern pattern) {}

    SizePricing(SystemDefinition system, @Nullable Double linearBeyond, Workshop workshop) {
        this.system = system;
        this.delay = system.cost().delay();
        this.linearBeyond = requireNonNullElse(linearBeyond, Double.POSITIVE_INFINITY);
        this.workshop = workshop;
    }

    @Override
    public PricedQueue alone(int index, JobStream stream) {
        Server server = system.server(index);
        if (server.workers() > 1 && server.discipline() != Discipline.FCFS) {
            throw new InvalidInputException(
                    "servers[" + index + "].discipline",
                    server.discipline() + " has no value function with several workers",
                    "Use fcfs there, or the policy lwl or sed");
        }
        requireFiniteSlowdown(index, stream);
        return priced.computeIfAbsent(
                new Role(server.anonymous(), stream, TurnPattern.EVERY),
                role -> new PoissonQueue(server, workshop).priced(stream, delay, linearBeyond));
    }

    @Override
    public List<PricedQueue> inRotation(Layout.Rotation rotation, List<TurnPattern> patterns) {
        List<Integer> servers = rotation.servers();
        if (servers.size() == 1) {
            return List.of(alone(servers.get(0), rotation.traffic().at(servers.get(0))));
        }
        List<Role> roles = new ArrayList<>();
        for (int i = 0; i < servers.size(); i++) {
            JobStream offered = rotation.traffic().at(servers.get(i));
            requireTurnTaker(servers.get(i));
            requireFiniteSlowdown(servers.get(i), offered);
            roles.add(new Role(system.server(servers.get(i)).anonymous(), offered, patterns.get(i)));
        }
        requireComparable(roles);
        List<PricedQueue> queues = new ArrayList<>();
        for (Role role : roles) {
            queues.add(priced.computeIfAbsent(
                    role,
                    unused -> new RotationQueue(role.server(), delay, role.stream(), role.pattern(), workshop)
                            .priced(linearBeyond)));
            workshop.reached((double) queues.size() / system.servers().size());
        }
        return queues;
    }

    @Override
    public List<Integer> roles(Layout.Rotation rotation) {
        return rotation.sequence();
    }

    private void requireTurnTaker(int index) {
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
        if (delay != Delay.NONE
                && PoissonQueue.blocks(discipline)
                && Double.isInfinite(stream.moments(workshop).holdingRate())) {
            throw new InvalidInputException(
                    "cost.holdingCost",
                    "the mean slowdown under " + discipline + " is infinite, because the sizes come too close to 0",
                    "Use sizes that stay clear of 0, such as lognormal or bounded-pareto, or the discipline lcfs, spt or srpt");
        }
    }

    /** With infinite variance each FCFS turn has an infinite cost, which cancels only between servers that are alike. */
    private void requireComparable(List<Role> roles) {
        boolean infinite = roles.stream()
                .anyMatch(role -> role.server().discipline() == Discipline.FCFS
                        && !role.stream().moments(workshop).finiteVariance());
        long kinds = roles.stream()
                .map(role -> List.of(role.server().discipline(), role.stream(), role.pattern()))
                .distinct()
                .count();
        if (infinite && kinds > 1 && delay != Delay.NONE) {
            throw new InvalidInputException(
                    "jobSize",
                    "has an infinite variance, so a rotation has values only for servers of equal speed, discipline and turns",
                    "Use bounded-pareto, a shape above 2, or " + STATIC_BASES);
        }
    }

    /** Each phase's value with one job of a given remaining time, which under FCFS is any state with that backlog. */
    @Override
    public ValueTable table(List<Integer> servers, PricedQueue queue) {
        Server server = system.server(servers.get(0));
        JobSource source = system.sources().get(0);

        DoubleFunction<QueueState> state = backlog -> {
            double holdingCost = source.holdingCost().meanGiven(backlog * server.speed());
            QueuedJob job = new QueuedJob(backlog, backlog, holdingCost, source.priority(), true);
            return backlog == 0 ? Snapshot.EMPTY : Snapshot.of(List.of(job), 1);
        };
        return Valuation.table(
                servers, queue, "backlog", grid -> grid.upTo(10 * system.meanSize() / server.speed()), state);
    }

    @Override
    public boolean needsSize() {
        return true;
    }

    /** A count tells the holding costs of the jobs present only if those do not follow from their sizes. */
    @Override
    public Detail needs(Detail read) {
        return read == Detail.COUNT && system.countsSlowdown() ? Detail.JOBS : read;
    }
}
