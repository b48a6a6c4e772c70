package io.usher.live;

import static java.util.Objects.requireNonNullElseGet;

import io.usher.model.server.Server;
import io.usher.model.state.Job;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The servers of a tracked system, and which of them a job may go to. */
final class Roster {
    /** A job has hung after this many seconds at least, this many times its estimate, and twice the longest yet. */
    private static final double LEAST_PATIENCE = 2;

    private static final double PATIENCE_IN_ESTIMATES = 10;
    private static final double BLIND_PATIENCE = 30;

    /** With learn, an idle server that has been passed over this many times per server gets a job, to be measured. */
    private static final int NEGLECT = 50;

    /** Jobs per worker. */
    private static final int SWAMPED = 4;

    private List<Lane> lanes = List.of();
    private List<Lane> up = List.of();
    private Map<String, Lane> named = Map.of();
    private double capacity;
    private int workers;
    private double longestService;

    static double capacity(List<Lane> lanes) {
        return lanes.stream().mapToDouble(Lane::capacity).sum();
    }

    List<Lane> lanes() {
        return lanes;
    }

    /** Those that take jobs. If none is healthy, all that are not drained do. */
    List<Lane> up() {
        return up;
    }

    /** Those that are up, or only just out. */
    List<Lane> members(double now) {
        return lanes.stream()
                .filter(lane -> !lane.health.gone(now) || up.contains(lane))
                .toList();
    }

    double capacity() {
        return capacity;
    }

    int workers() {
        return workers;
    }

    /** By id, or else by address. */
    @Nullable
    Lane find(@Nullable String name) {
        return named.get(name);
    }

    /** @param busy whether there is traffic, so that a server that is added should ramp up */
    void define(List<Server> servers, double now, boolean busy) {
        Map<String, Lane> old =
                lanes.stream().collect(Collectors.toMap(lane -> lane.server().id(), lane -> lane));
        boolean someStay = servers.stream().anyMatch(server -> old.containsKey(server.id()));
        List<Lane> next = new ArrayList<>();
        named = new HashMap<>();
        for (Server server : servers) {
            Lane lane = requireNonNullElseGet(old.get(server.id()), () -> new Lane(server, now));
            if (busy && someStay && !old.containsKey(server.id())) {
                lane.health.ramp(now, Health.NEW_SERVER_RAMP);
            }
            lane.redefine(server);
            lane.index = next.size();
            next.add(lane);
            named.put(server.id(), lane);
        }
        next.stream()
                .filter(lane -> lane.server().address() != null)
                .forEach(lane -> named.putIfAbsent(lane.server().address(), lane));
        lanes = List.copyOf(next);
    }

    void advance(double now) {
        for (int i = 0; i < lanes.size(); i++) {
            lanes.get(i).advance(now);
        }
    }

    /** Finds the servers that hang, and those that are up. */
    void review(double now) {
        for (Lane lane : lanes) {
            lane.health.advance(now);
            if (lane.health.condition().available() && !lane.unordered && lane.stuck(this::patience)) {
                lane.health.takeOut(Condition.HUNG, now);
            }
        }
        up = lanes.stream().filter(lane -> lane.health.condition().available()).toList();
        up = up.isEmpty() ? lanes.stream().filter(lane -> !lane.health.drained).toList() : up;
        capacity = capacity(up);
        workers = up.stream().mapToInt(lane -> lane.server().workers()).sum();
    }

    private double patience(Flight job) {
        return Math.max(
                job.estimate == 0 ? BLIND_PATIENCE : LEAST_PATIENCE,
                Math.max(PATIENCE_IN_ESTIMATES * job.estimate, 2 * longestService));
    }

    /** @param service NaN if it is not known */
    void succeeded(Lane lane, double service, double now) {
        lane.health.succeeded(now);
        // The record fades, so that one old giant does not hide every later hang.
        longestService = service > longestService ? service : 0.999 * longestService;
    }

    void failed(Lane lane, double now) {
        lane.health.failed(
                now,
                lanes.stream()
                        .filter(other -> !other.equals(lane))
                        .mapToDouble(other -> other.health.failureRate())
                        .min()
                        .orElse(1));
    }

    /** A server that should get this job whatever the policy says: to be probed or, if {@code measuring}, measured. */
    @Nullable
    Lane trial(Job job, long number, boolean measuring, double now) {
        for (int i = 0; i < lanes.size(); i++) {
            Lane lane = lanes.get(i);
            boolean neglected = measuring
                    && number - lane.lastTaken > (long) NEGLECT * lanes.size()
                    && lane.count() == 0
                    && lane.health.condition() == Condition.UP;
            if ((neglected || lane.health.probeDue(now)) && job.eligible(i)) {
                return lane;
            }
        }
        return null;
    }

    /** Marks the healthy servers that the job may take, and tells whether there is one. */
    boolean openHealthy(Job job, double now, boolean[] open) {
        boolean any = false;
        boolean swamped = true;
        for (int i = 0; i < open.length; i++) {
            Lane lane = lanes.get(i);
            open[i] = lane.health.open(now, lane.capacity() / capacity) && job.eligible(i);
            any |= open[i];
            swamped &= !open[i] || lane.count() > SWAMPED * lane.server().workers();
        }
        // A ramp gives way when the others cannot cope.
        for (int i = 0; swamped && i < open.length; i++) {
            open[i] |= lanes.get(i).health.condition() == Condition.RAMPING && job.eligible(i);
        }
        return any;
    }

    /** Marks the servers of last resort: those that ramp up or, without any, every one that is not drained. */
    void openAny(Job job, boolean[] open) {
        boolean ramping = lanes.stream()
                .anyMatch(lane ->
                        job.eligible(lane.index) && lane.health.condition().available());
        lanes.forEach(lane -> open[lane.index] =
                job.eligible(lane.index) && (ramping ? lane.health.condition().available() : !lane.health.drained));
    }
}
