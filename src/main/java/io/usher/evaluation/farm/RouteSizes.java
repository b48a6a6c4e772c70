package io.usher.evaluation.farm;

import io.usher.model.text.SignificantDigits;
import io.usher.trace.Trace;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Splits service times into a typical size for each route and a speed for each server: log time = log size − log speed.
 */
final class RouteSizes {
    /** A route with few jobs leans on all the others, which count as this many of its own. */
    private static final double PRIOR_JOBS = 1;

    /** A speed differs from the median's only past this many standard errors, and past this much in its log. */
    private static final double SIGNIFICANT = 3;

    private static final double DEAD_BAND = 0.08;

    /** With fewer jobs, even the standard error is a guess. */
    private static final int LEAST_JOBS = 10;

    /** Routes and servers are nearly independent under any ordinary balancer, so a few rounds settle both. */
    private static final int ROUNDS = 3;

    private final List<ServerHistory> servers;
    private final int[] routes;
    private final double[] logSizes;
    private final double[] logSpeeds;

    RouteSizes(Trace trace, List<ServerHistory> servers) {
        this.servers = servers;

        Map<JobKind, Integer> numbers = new HashMap<>();
        routes = IntStream.range(0, trace.jobs())
                .map(job -> numbers.computeIfAbsent(JobKind.of(trace.detail(job)), kind -> numbers.size()))
                .toArray();
        logSizes = new double[numbers.size()];
        logSpeeds = new double[servers.size()];
    }

    double speed(int server) {
        return SignificantDigits.round(Math.exp(logSpeeds[server]), 2);
    }

    double expected(int job, int server) {
        return Math.exp(logSizes[routes[job]] - logSpeeds[server]);
    }

    /** @param times by job; NaN for one that is left out */
    void fit(double[] times) {
        double[] logs = Arrays.stream(times).map(Math::log).toArray();
        for (int round = 0; round < ROUNDS; round++) {
            fitSizes(logs);
            fitSpeeds(logs);
        }
        fitSizes(logs);
    }

    private void fitSizes(double[] logs) {
        double[] sums = new double[logSizes.length];
        double[] counts = new double[logSizes.length];
        for (int server = 0; server < servers.size(); server++) {
            for (int job : servers.get(server).jobs) {
                if (!Double.isNaN(logs[job])) {
                    sums[routes[job]] += logs[job] + logSpeeds[server];
                    counts[routes[job]]++;
                }
            }
        }
        double mean = Arrays.stream(sums).sum() / Arrays.stream(counts).sum();
        Arrays.setAll(logSizes, route -> (sums[route] + PRIOR_JOBS * mean) / (counts[route] + PRIOR_JOBS));
    }

    private void fitSpeeds(double[] logs) {
        List<double[]> gaps = servers.stream()
                .map(server -> Arrays.stream(server.jobs)
                        .mapToDouble(job -> logSizes[routes[job]] - logs[job])
                        .filter(Double::isFinite)
                        .toArray())
                .toList();
        double[] means = gaps.stream()
                .mapToDouble(gap -> Arrays.stream(gap).average().orElse(Double.NaN))
                .toArray();
        double[] sorted = Arrays.stream(means).filter(Double::isFinite).sorted().toArray();
        // Of two middle servers the faster is taken, so that at least one server has the speed 1.
        double median = sorted[sorted.length / 2];
        Arrays.setAll(logSpeeds, server -> {
            double[] gap = gaps.get(server);
            double squares = Arrays.stream(gap)
                    .map(each -> Math.pow(each - means[server], 2))
                    .sum();
            // The median server's mean errs about as much as this one's.
            double error = gap.length < LEAST_JOBS ? Double.POSITIVE_INFINITY : Math.sqrt(2 * squares) / gap.length;
            return Math.abs(means[server] - median) > Math.max(DEAD_BAND, SIGNIFICANT * error)
                    ? means[server] - median
                    : 0;
        });
    }
}
