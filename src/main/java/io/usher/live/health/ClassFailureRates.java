package io.usher.live.health;

import io.usher.model.collection.BoundedMap;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;

/** Remembers how the latest jobs of each class ended, and where, so that a server is judged against its peers. */
final class ClassFailureRates {
    /** This many results reach back over several bursts of failures, each of which may have hit one server alone. */
    private static final int RESULTS = 256;

    /** Even a sound route on a sound server fails now and then. */
    private static final double LEAST_RATE = 0.02;

    /**
     * When a class has just failed, the route may have broken everywhere, so another failure says little of its server.
     */
    private static final double RATE_AFTER_A_FAILURE = 0.8;

    /** Few sites have more routes than this that fail at one time. */
    private static final int MOST_CLASSES = 256;

    private record Result(BackendHealth server, boolean failed) {}

    private final Map<String, Deque<Result>> classes = new BoundedMap<>(MOST_CLASSES);

    /** Successes are noted only for a class that has failed, which keeps sound traffic cheap. */
    void succeeded(String jobClass, BackendHealth server) {
        Deque<Result> results = classes.get(jobClass);
        if (results != null) {
            note(results, new Result(server, false));
        }
    }

    /** Notes a failure, and returns the chance that the job would have failed on another server too. */
    double failed(String jobClass, BackendHealth server) {
        Deque<Result> results = classes.computeIfAbsent(jobClass, unused -> new ArrayDeque<>());
        double rate = results.stream()
                .filter(result -> !result.server.equals(server))
                .mapToDouble(result -> result.failed ? 1 : 0)
                .average()
                .orElse(0.5);
        boolean again = !results.isEmpty() && results.getLast().failed;
        note(results, new Result(server, true));
        return Math.max(rate, again ? RATE_AFTER_A_FAILURE : LEAST_RATE);
    }

    private static void note(Deque<Result> results, Result result) {
        results.add(result);
        if (results.size() > RESULTS) {
            results.remove();
        }
    }
}
