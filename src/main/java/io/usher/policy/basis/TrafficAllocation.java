package io.usher.policy.basis;

import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.policy.Analysis;
import io.usher.value.stream.JobClassStream;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The traffic that a basis sends to each server: a Poisson stream straight to it, or its turns in a rotation. This is
 * all that the servers' value functions need to know of the basis.
 */
public final class TrafficAllocation {
    private final SystemDefinition system;
    private final Map<Integer, JobStream> direct = new TreeMap<>();
    private final List<Rotation> rotations = new ArrayList<>();
    private final List<List<Integer>> swaps = new ArrayList<>();

    private boolean booked;

    public record Rotation(TrafficShare traffic, List<Integer> sequence) {
        public List<Integer> servers() {
            return sequence.stream().distinct().toList();
        }
    }

    /** The dedicated traffic of these servers, and nothing else yet. */
    TrafficAllocation(SystemDefinition system, IntStream servers) {
        this.system = system;
        servers.forEach(server -> direct.put(
                server,
                new JobStream(system.dedicatedAt(server).stream()
                        .map(source ->
                                JobClassStream.of(source, system.server(server).speed()))
                        .toList())));
    }

    /** The whole system, with all its arrivals on this tree. */
    public static TrafficAllocation of(SystemDefinition system, RoutingTree tree) {
        TrafficAllocation allocation = new TrafficAllocation(
                system, IntStream.range(0, system.servers().size()));
        int servers = system.servers().size();
        if (system.arrivals() instanceof ArrivalProcess.Booked && asBooked(tree, servers)) {
            IntStream.range(0, servers)
                    .forEach(server -> new ServerNode(server)
                            .allocate(TrafficShare.all(system).part(1.0 / servers), allocation));
            allocation.booked = true;
        } else {
            tree.allocate(TrafficShare.all(system), allocation);
        }
        return allocation;
    }

    private static boolean asBooked(RoutingTree tree, int servers) {
        return tree instanceof RoundRobinNode turns
                && turns.sequence().size() == servers
                && tree.servers().distinct().count() == servers;
    }

    /** Whether arrivals are booked and each server takes its own job. */
    public boolean booked() {
        return booked;
    }

    /** The whole system, with no arrivals of any kind. */
    public static TrafficAllocation idle(SystemDefinition system) {
        TrafficAllocation allocation = new TrafficAllocation(system, IntStream.empty());
        IntStream.range(0, system.servers().size()).forEach(server -> allocation.send(server, JobStream.NONE));
        return allocation;
    }

    void send(int server, JobStream stream) {
        direct.merge(server, stream, JobStream::plus);
    }

    void rotate(TrafficShare traffic, List<Integer> sequence) {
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
    public Map<Integer, Analysis.ServerLoad> loads(BuildContext context) {
        Map<Integer, Analysis.ServerLoad> loads = new TreeMap<>();
        direct.forEach((server, stream) -> add(loads, server, stream.moments(context), 1));
        for (Rotation rotation : rotations) {
            Map<Integer, Long> turns = rotation.sequence().stream()
                    .collect(Collectors.groupingBy(server -> server, Collectors.counting()));
            turns.forEach((server, count) -> add(
                    loads,
                    server,
                    rotation.traffic().at(server).moments(context),
                    (double) count / rotation.sequence().size()));
        }
        return loads;
    }

    private void add(Map<Integer, Analysis.ServerLoad> loads, int index, StreamMoments moments, double share) {
        Server server = system.server(index);
        loads.merge(
                index,
                new Analysis.ServerLoad(server.id(), share * moments.rate(), share * moments.load() / server.workers()),
                (one, other) -> new Analysis.ServerLoad(
                        server.id(), one.arrivalRate() + other.arrivalRate(), one.load() + other.load()));
    }
}
