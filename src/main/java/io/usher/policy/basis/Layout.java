package io.usher.policy.basis;

import io.usher.model.Arrivals;
import io.usher.model.Server;
import io.usher.model.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.value.Workshop;
import io.usher.value.stream.Flow;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Moments;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a basis sends where: a Poisson stream straight to each server, and rotations that share out theirs. */
public final class Layout {
    private final SystemDefinition system;
    private final Map<Integer, JobStream> direct = new TreeMap<>();
    private final List<Rotation> rotations = new ArrayList<>();
    private final List<List<Integer>> swaps = new ArrayList<>();

    private boolean booked;

    public record Rotation(Traffic traffic, List<Integer> sequence) {
        public List<Integer> servers() {
            return sequence.stream().distinct().toList();
        }
    }

    /** The dedicated traffic of these servers, and nothing else yet. */
    Layout(SystemDefinition system, IntStream servers) {
        this.system = system;
        servers.forEach(server -> direct.put(
                server,
                new JobStream(system.dedicatedAt(server).stream()
                        .map(source -> Flow.of(source, system.server(server).speed()))
                        .toList())));
    }

    /** The whole system, with all its arrivals on this route. */
    public static Layout of(SystemDefinition system, Route route) {
        Layout layout = new Layout(system, IntStream.range(0, system.servers().size()));
        int servers = system.servers().size();
        if (system.arrivals() instanceof Arrivals.Booked && asBooked(route, servers)) {
            IntStream.range(0, servers)
                    .forEach(server ->
                            new ToServer(server).spread(Traffic.all(system).part(1.0 / servers), layout));
            layout.booked = true;
        } else {
            route.spread(Traffic.all(system), layout);
        }
        return layout;
    }

    private static boolean asBooked(Route route, int servers) {
        return route instanceof InTurn turns
                && turns.sequence().size() == servers
                && route.servers().distinct().count() == servers;
    }

    /** Whether arrivals are booked and each server takes its own job. */
    public boolean booked() {
        return booked;
    }

    /** The whole system, with no arrivals of any kind. */
    public static Layout idle(SystemDefinition system) {
        Layout layout = new Layout(system, IntStream.empty());
        IntStream.range(0, system.servers().size()).forEach(server -> layout.send(server, JobStream.NONE));
        return layout;
    }

    void send(int server, JobStream stream) {
        direct.merge(server, stream, JobStream::plus);
    }

    void rotate(Traffic traffic, List<Integer> sequence) {
        rotations.add(new Rotation(traffic, sequence));
    }

    void allowSwaps(List<Integer> servers) {
        swaps.add(servers);
    }

    /** By server, in rising order. */
    public Map<Integer, JobStream> direct() {
        return Collections.unmodifiableMap(direct);
    }

    public List<Rotation> rotations() {
        return Collections.unmodifiableList(rotations);
    }

    /** Groups of identical servers that may swap their streams. */
    public List<List<Integer>> swaps() {
        return Collections.unmodifiableList(swaps);
    }

    /** By server, in rising order. */
    public Map<Integer, Analysis.ServerLoad> loads(Workshop workshop) {
        Map<Integer, Analysis.ServerLoad> loads = new TreeMap<>();
        direct.forEach((server, stream) -> add(loads, server, stream.moments(workshop), 1));
        for (Rotation rotation : rotations) {
            Map<Integer, Long> turns = rotation.sequence().stream()
                    .collect(Collectors.groupingBy(server -> server, Collectors.counting()));
            turns.forEach((server, count) -> add(
                    loads,
                    server,
                    rotation.traffic().at(server).moments(workshop),
                    (double) count / rotation.sequence().size()));
        }
        return loads;
    }

    private void add(Map<Integer, Analysis.ServerLoad> loads, int index, Moments moments, double share) {
        Server server = system.server(index);
        loads.merge(
                index,
                new Analysis.ServerLoad(server.id(), share * moments.rate(), share * moments.load() / server.workers()),
                (one, other) -> new Analysis.ServerLoad(
                        server.id(), one.arrivalRate() + other.arrivalRate(), one.load() + other.load()));
    }
}
