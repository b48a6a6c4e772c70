package io.usher.live.activity;

import io.usher.live.job.Placement;
import io.usher.live.ledger.ArrivedJob;
import io.usher.model.collection.BoundedMap;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.JobClassName;
import io.usher.policy.Decision;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** Keeps a tracked system's {@link Activity} in bounded memory. It serves one thread at a time. */
public final class ActivityRecorder {
    /** Ten minutes are kept, in intervals that each hold some hundreds of jobs at an ordinary rate. */
    private static final double INTERVAL = 5;

    private static final int INTERVALS = 120;

    /** A route's means are over this many of its jobs. */
    private static final double ROUTE_MEMORY = 200;

    /** Long jobs of the newest seconds have not ended yet, so those seconds would look better than they are. */
    private static final double SETTLING = 7;

    private static final double MINUTE = 60;

    /** Percentiles are kept in microseconds, to two digits. */
    private static final double TICK = 1e-6;

    private static final int DIGITS = 2;

    private static final int ROUTES_KEPT = 256;
    private static final int ROUTES_SHOWN = 20;

    private static final int DECISIONS = 10;
    private static final int ACTIONS = 4;

    private final Sums[] intervals = Stream.generate(Sums::new).limit(INTERVALS).toArray(Sums[]::new);
    private final Map<String, RouteMeans> routes = new BoundedMap<>(ROUTES_KEPT);
    private final Deque<Sampled> decisions = new ArrayDeque<>();

    private static final class Sums {
        long number = -1;
        int jobs;
        double responses;

        @Nullable
        PackedHistogram spread;

        int mostHeld;
    }

    private static final class RouteMeans {
        long jobs;
        long refused;
        double size;
        double wait;
    }

    private record Sampled(double time, ArrivedJob job, String rule, List<Activity.Choice> actions) {}

    /** Null if the interval is too old to be kept. */
    private @Nullable Sums at(double time) {
        long number = (long) Math.max(0, time / INTERVAL);
        int slot = (int) (number % INTERVALS);
        if (intervals[slot].number < number) {
            intervals[slot] = new Sums();
            intervals[slot].number = number;
        }
        return intervals[slot].number == number ? intervals[slot] : null;
    }

    public void held(int jobs, double now) {
        Sums sums = at(now);
        if (sums != null) {
            sums.mostHeld = Math.max(sums.mostHeld, jobs);
        }
    }

    /** @param service its time in service, or else the estimate of that */
    public void served(ArrivedJob job, double service, double end) {
        double response = Math.max(0, end - job.time());
        Sums sums = at(job.time());
        if (sums != null) {
            sums.jobs++;
            sums.responses += response;
            sums.spread = sums.spread == null ? new PackedHistogram(DIGITS) : sums.spread;
            sums.spread.recordValue((long) (Math.min(response, INTERVAL * INTERVALS) / TICK));
        }
        RouteMeans route = routes.computeIfAbsent(job.size().jobClass(), name -> new RouteMeans());
        double weight = 1 / Math.min(ROUTE_MEMORY, (double) ++route.jobs);
        double size = service > 0 ? Math.min(service, response) : response;
        route.size += weight * (size - route.size);
        route.wait += weight * (response - size - route.wait);
    }

    public void refused(ArrivedJob job) {
        RouteMeans route = routes.computeIfAbsent(job.size().jobClass(), name -> new RouteMeans());
        route.refused++;
        route.size = route.jobs == 0 && job.size().known() ? job.size().work() : route.size;
    }

    public void decided(ArrivedJob job, Placement placement, double now) {
        List<Activity.Choice> actions = placement.decision().actions().stream()
                .limit(ACTIONS)
                .map(action -> new Activity.Choice(
                        action.name(placement.system()),
                        action.cost(),
                        action.breakdown(),
                        action.step() == Decision.Step.WAIT,
                        action.step() == Decision.Step.LANE))
                .toList();
        decisions.addFirst(new Sampled(now, job, placement.policy(), actions));
        if (decisions.size() > DECISIONS) {
            decisions.removeLast();
        }
    }

    /** @param shown gives the name of a class as it may be shown */
    public Activity read(double now, UnaryOperator<String> shown) {
        long latest = (long) (now / INTERVAL);
        PackedHistogram lastMinute = new PackedHistogram(DIGITS);
        for (Sums sums : intervals) {
            double ago = now - INTERVAL * (double) sums.number;
            if (sums.spread != null && ago >= SETTLING && ago < SETTLING + MINUTE) {
                lastMinute.add(sums.spread);
            }
        }
        return new Activity(
                Stream.of(intervals)
                        .filter(sums -> sums.number > Math.max(-1, latest - INTERVALS))
                        .sorted(Comparator.comparingLong(sums -> sums.number))
                        .map(sums -> new Activity.Interval(
                                brief(now - INTERVAL * (double) sums.number),
                                sums.jobs,
                                mean(sums.responses, sums.jobs),
                                p99(sums.spread),
                                sums.mostHeld))
                        .toList(),
                SETTLING,
                p99(lastMinute),
                routes.entrySet().stream()
                        .map(route -> new Activity.Route(
                                JobClassName.readableForm(shown.apply(route.getKey())),
                                route.getValue().jobs,
                                brief(route.getValue().size),
                                brief(route.getValue().wait),
                                route.getValue().refused))
                        .sorted(Comparator.comparingDouble(route ->
                                -(double) (route.jobs() + route.refused()) * (route.meanSize() + route.meanWait())))
                        .limit(ROUTES_SHOWN)
                        .toList(),
                decisions.stream()
                        .map(sampled -> new Activity.SampledDecision(
                                brief(now - sampled.time),
                                JobClassName.readableForm(
                                        shown.apply(sampled.job.size().jobClass())),
                                sampled.job.size().known()
                                        ? brief(sampled.job.size().work())
                                        : null,
                                brief(sampled.time - sampled.job.time()),
                                sampled.rule,
                                sampled.actions))
                        .toList());
    }

    private static @Nullable Double mean(double sum, int count) {
        return count == 0 ? null : brief(sum / count);
    }

    private static @Nullable Double p99(@Nullable PackedHistogram spread) {
        return spread == null || spread.getTotalCount() == 0
                ? null
                : SignificantDigits.round(TICK * (double) spread.getValueAtPercentile(99), DIGITS + 1);
    }

    private static double brief(double value) {
        return SignificantDigits.round(value);
    }
}
