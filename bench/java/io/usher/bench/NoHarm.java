package io.usher.bench;

import io.usher.replay.RandomTrafficCase;
import io.usher.replay.TrafficCase;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Runs many random farms behind the sidecar and behind least-connections, and lists those on which the sidecar did
 * worst.
 * <pre>bench/run noharm [DRAWS [FIRST_SEED [hold]]]</pre>
 */
public final class NoHarm {
    private record Outcome(int seed, double ratio, boolean refusalsWithinBound, String description) {}

    private NoHarm() {}

    public static void main(String[] arguments) {
        int draws = arguments.length > 0 ? Integer.parseInt(arguments[0]) : 300;
        int first = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 0;
        String fields = arguments.length > 2 ? "hold: true," : "";
        List<Outcome> outcomes = IntStream.range(first, first + draws)
                .parallel()
                .mapToObj(seed -> run(seed, fields))
                .sorted(Comparator.comparingDouble(Outcome::ratio).reversed())
                .toList();
        Timing.print(
                "%d draws. The mean over least-connections': %.3f on average, %.3f at the median, %.3f at the 99th percentile.",
                draws,
                outcomes.stream().mapToDouble(Outcome::ratio).average().orElseThrow(),
                outcomes.get(draws / 2).ratio,
                outcomes.get(draws / 100).ratio);
        Timing.print(
                "Over 1.1: %d. Too many refusals: %d.",
                outcomes.stream().filter(outcome -> outcome.ratio > 1.1).count(),
                outcomes.stream()
                        .filter(outcome -> !outcome.refusalsWithinBound)
                        .count());
        outcomes.stream()
                .filter(outcome ->
                        outcome.ratio > 1.1 || !outcome.refusalsWithinBound || outcome.equals(outcomes.get(0)))
                .forEach(outcome -> Timing.print("%6d %5.2f %s", outcome.seed, outcome.ratio, outcome.description));
    }

    private static Outcome run(int seed, String fields) {
        RandomTrafficCase draw = new RandomTrafficCase(seed);
        TrafficCase.Comparison result = draw.compare(fields);
        String chance = result.meanRatio() > 1.1
                ? String.format(
                        Locale.ROOT,
                        "; least-connections with other ties gives up to %.2f",
                        Collections.max(draw.chanceRatios()))
                : "";
        return new Outcome(
                seed,
                result.meanRatio(),
                result.refusalsWithinBound(),
                draw + chance + (result.refusalsWithinBound() ? "" : "; too many refusals"));
    }
}
