package io.usher.policy.fpi;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Arrivals;
import io.usher.model.Detail;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Snapshot;
import io.usher.model.SystemDefinition;
import io.usher.model.distribution.Distribution;
import io.usher.policy.ValueTable;
import io.usher.policy.basis.Layout;
import io.usher.value.PricedQueue;
import io.usher.value.TurnPattern;
import io.usher.value.Workshop;
import io.usher.value.counts.Admission;
import io.usher.value.counts.BirthDeathQueue;
import io.usher.value.counts.RenewalQueue;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Moments;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Value functions for a dispatcher that knows only counts. Sizes are taken as exponential, with their true mean. */
final class CountPricing implements Pricing {
    private static final double DEFAULT_COUNTS = 40;

    private final SystemDefinition system;
    private final Workshop workshop;

    CountPricing(SystemDefinition system, Workshop workshop) {
        this.system = system;
        this.workshop = workshop;
    }

    @Override
    public PricedQueue alone(int server, JobStream stream) {
        Moments moments = stream.moments(workshop);
        if (moments.rate() == 0 || system.arrivals() instanceof Arrivals.Poisson) {
            return workshop.table(new BirthDeathQueue(admission(server, moments), moments.rate()))
                    .queue();
        }
        return renewal(server, moments, TurnPattern.EVERY, 1);
    }

    @Override
    public List<PricedQueue> inRotation(Layout.Rotation rotation, List<TurnPattern> patterns) {
        List<Integer> servers = rotation.servers();
        List<PricedQueue> queues = new ArrayList<>();
        for (int server : servers) {
            JobStream offered = rotation.traffic().at(server);
            queues.add(
                    servers.size() == 1
                            ? alone(server, offered)
                            : renewal(server, offered.moments(workshop), patterns.get(queues.size()), servers.size()));
            workshop.reached((double) queues.size() / system.servers().size());
        }
        return queues;
    }

    private PricedQueue renewal(int server, Moments offered, TurnPattern pattern, int places) {
        if (system.server(server).workers() > 1 || system.dedicatedAt(server).isPresent()) {
            throw new InvalidInputException(
                    "servers[" + server + "]." + (system.server(server).workers() > 1 ? "workers" : "dedicated"),
                    "has a value function only under poisson arrivals on a random basis",
                    "Use those, or the policy sed");
        }
        Distribution gap = system.arrivals().gap();
        double share = offered.rate() * gap.mean();
        return workshop.table(new RenewalQueue(
                        admission(server, offered), gap, share > 1 - 1e-9 ? 1 : share, pattern, places))
                .queue();
    }

    /** Each server's next turn may come at any place, however many turns it has. */
    @Override
    public List<Integer> roles(Layout.Rotation rotation) {
        return rotation.servers();
    }

    private Admission admission(int server, Moments moments) {
        boolean mixed = system.dedicatedAt(server).isPresent() && moments.rate() > 0;
        return Admission.of(
                system,
                server,
                mixed
                        ? moments.meanServiceTime()
                        : system.meanSize() / system.server(server).speed());
    }

    @Override
    public ValueTable table(List<Integer> servers, PricedQueue queue) {
        return Valuation.table(
                servers,
                queue,
                "count",
                grid -> IntStream.rangeClosed(
                                0, (int) Math.min(Limits.COUNT, requireNonNullElse(grid.max(), DEFAULT_COUNTS)))
                        .asDoubleStream(),
                count -> new Snapshot((int) count, count, 0, List.of()));
    }

    @Override
    public boolean needsSize() {
        return false;
    }

    @Override
    public Detail needs(Detail read) {
        return read;
    }
}
