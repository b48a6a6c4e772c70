package io.usher.evaluation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.simulation.engine.ResponseObserver;
import io.usher.trace.Trace;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Where the sidecar gains on a trace: along the distribution of response times, by load and by route.
 * Each list of figures has one for least-connections, one for the sidecar and one for the sidecar with hold, and NaN
 * for a run that was stopped.
 */
public record GainBreakdown(List<Point> percentiles, List<ComparisonReport.LoadPoint> loads, List<Route> routes) {
    private static final double[] RANKS = {1, 5, 10, 20, 30, 40, 50, 60, 70, 80, 85, 90, 93, 95, 97, 98, 99, 99.5, 99.9
    };
    private static final List<Double> LOADS = List.of(0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9);

    /** Each load takes three more runs, so those replay only a sample of a long trace. */
    private static final int JOBS_PER_LOAD = 20_000;

    private static final int MOST_ROUTES = 25;

    /** A figure for each row, at one percentile or one load. */
    public record Point(double at, List<Double> responses) {}

    public record Route(String name, int jobs, double meanSize, List<Double> responses) {}

    /** Keeps every response time of the three rows while a comparison runs. */
    public static final class Recorder {
        private final Scenario scenario;
        private final Trace trace;
        private final Map<String, double[]> responses = new LinkedHashMap<>();

        public Recorder(Scenario scenario) {
            this.scenario = scenario;
            trace = requireNonNull(scenario.trace()).jobs();
            rows().forEach(row -> responses.put(
                    row.name(),
                    DoubleStream.generate(() -> Double.NaN).limit(trace.jobs()).toArray()));
        }

        /** The rows that must be in the comparison. */
        public List<ComparedPolicy> rows() {
            return List.of(
                    ComparedPolicy.leastConnections(scenario), ComparedPolicy.SIDECAR, ComparedPolicy.SIDECAR_HOLDING);
        }

        public ResponseObserver observer(String row) {
            double[] own = responses.get(row);
            return own == null ? ResponseObserver.NONE : (job, response) -> own[job] = response;
        }

        /** @param sweep the loads that the user has had run, if any. Otherwise it runs the usual ones. */
        public GainBreakdown finish(@Nullable List<ComparisonReport.LoadPoint> sweep, long seed, BuildContext context) {
            List<double[]> sorted = responses.values().stream()
                    .map(own -> Arrays.stream(own).sorted().toArray())
                    .toList();
            return new GainBreakdown(
                    Arrays.stream(RANKS)
                            .mapToObj(rank -> new Point(
                                    rank,
                                    sorted.stream()
                                            .map(own -> own[(int) (rank / 100 * own.length)])
                                            .toList()))
                            .toList(),
                    sweep != null ? sweep : usualSweep(seed, context),
                    routes());
        }

        private List<ComparisonReport.LoadPoint> usualSweep(long seed, BuildContext context) {
            Scenario sample = scenario.sampled(JOBS_PER_LOAD, seed);
            return new PolicyComparison(sample, rows(), 0, 0, seed)
                    .sweeping("load", requireNonNull(sample.trace()).jobs().span() > 0 ? LOADS : List.of())
                    .sweep(context, true);
        }

        /** The routes on which the most time is spent. */
        private List<Route> routes() {
            Map<String, IntStream.Builder> jobs = new HashMap<>();
            IntStream.range(0, trace.jobs())
                    .forEach(job -> jobs.computeIfAbsent(
                                    requireNonNullElse(trace.detail(job).route(), "(no route)"),
                                    route -> IntStream.builder())
                            .add(job));
            return jobs.entrySet().stream()
                    .map(route -> {
                        int[] own = route.getValue().build().toArray();
                        return new Route(
                                route.getKey(),
                                own.length,
                                mean(own, trace::size),
                                responses.values().stream()
                                        .map(times -> mean(own, job -> times[job]))
                                        .toList());
                    })
                    .sorted(Comparator.<Route>comparingDouble(route -> -route.jobs * route.responses.get(0))
                            .thenComparing(Route::name))
                    .limit(MOST_ROUTES)
                    .toList();
        }

        private static double mean(int[] jobs, IntToDoubleFunction figure) {
            return Arrays.stream(jobs).mapToDouble(figure).average().orElseThrow();
        }
    }
}
