package io.usher.live.health;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;

/** Remembers how the latest jobs of each class ended, and where, so that a server is judged against its peers. */
public final class ClassFailureRates {
    /** This many outcomes reach back past the pause between one burst of failures and the next. */
    private static final int OUTCOMES = 128;

    /** Even a sound route on a sound server fails now and then. */
    private static final double LEAST_RATE = 0.02;

    /**
     * When a class has just failed, the route may have broken everywhere, so another failure says little of its server.
     */
    private static final double RATE_AFTER_A_FAILURE = 0.8;

    private static final int MOST_CLASSES = 256;

    private record Outcome(OutlierDetector server, boolean failed) {}

    private final Map<String, Deque<Outcome>> classes = new LinkedHashMap<>(16, 0.75f, true);

    /** Successes are noted only for a class that has failed, which keeps sound traffic cheap. */
    public void succeeded(String jobClass, OutlierDetector server) {
        Deque<Outcome> outcomes = classes.get(jobClass);
        if (outcomes != null) {
            note(outcomes, new Outcome(server, false));
        }
    }

    /** Notes a failure, and returns the chance that the job would have failed on another server too. */
    public double failed(String jobClass, OutlierDetector server) {
        Deque<Outcome> outcomes = classes.computeIfAbsent(jobClass, unused -> new ArrayDeque<>());
        if (classes.size() > MOST_CLASSES) {
            classes.remove(classes.keySet().iterator().next());
        }
        double rate = outcomes.stream()
                .filter(outcome -> !outcome.server.equals(server))
                .mapToDouble(outcome -> outcome.failed ? 1 : 0)
                .average()
                .orElse(0.5);
        boolean again = !outcomes.isEmpty() && outcomes.getLast().failed;
        note(outcomes, new Outcome(server, true));
        return Math.max(rate, again ? RATE_AFTER_A_FAILURE : LEAST_RATE);
    }

    private static void note(Deque<Outcome> outcomes, Outcome outcome) {
        outcomes.add(outcome);
        if (outcomes.size() > OUTCOMES) {
            outcomes.remove();
        }
    }
}
