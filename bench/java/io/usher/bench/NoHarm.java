package io.usher.bench;

import io.usher.replay.RandomTrafficCase;
import io.usher.replay.TrafficCase;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Runs many random farms behind the sidecar and behind least-connections, and lists those on which the sidecar did
 * worst.
 * <pre>bench/run noharm [DRAWS [FIRST_SEED [hold]]]</pre>
 */
public final class NoHarm {
    private static final double HARM = 1.1;

    /** @param repeated the ratio on other requests. It is measured only where the first is over the bound. */
    private record Outcome(
            int seed, double ratio, double repeated, double chance, boolean refusalsWithinBound, String description) {}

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
        count("Usher", outcomes, Outcome::ratio);
        count("Usher again, on other requests for those draws", outcomes, Outcome::repeated);
        count("Least-connections with its ties broken at random", outcomes, Outcome::chance);
        Timing.print(
                "Too many refusals: %d.",
                outcomes.stream()
                        .filter(outcome -> !outcome.refusalsWithinBound)
                        .count());
        outcomes.stream()
                .filter(outcome -> outcome.ratio > HARM || !outcome.refusalsWithinBound)
                .forEach(outcome -> Timing.print(
                        "%6d %5.2f, again %5.2f: %s",
                        outcome.seed, outcome.ratio, outcome.repeated, outcome.description));
    }

    private static void count(String name, List<Outcome> outcomes, ToDoubleFunction<Outcome> figure) {
        double[] ratios = outcomes.stream().mapToDouble(figure).toArray();
        Timing.print(
                "%s: %d over 1.1, %d over 1.5, and %.2f at worst.",
                name,
                Arrays.stream(ratios).filter(ratio -> ratio > HARM).count(),
                Arrays.stream(ratios).filter(ratio -> ratio > 1.5).count(),
                Arrays.stream(ratios).max().orElseThrow());
    }

    private static Outcome run(int seed, String fields) {
        RandomTrafficCase draw = new RandomTrafficCase(seed);
        TrafficCase.Comparison result = draw.compare(fields);
        return new Outcome(
                seed,
                result.meanRatio(),
                result.meanRatio() > HARM ? draw.repeatedRatio(fields) : result.meanRatio(),
                draw.chanceRatio(),
                result.refusalsWithinBound(),
                draw + (result.refusalsWithinBound() ? "" : "; too many refusals"));
    }
}
