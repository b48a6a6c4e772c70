package io.usher.bench;

import io.usher.replay.CoresCase;
import io.usher.replay.TrafficCase;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;

/**
 * Simulates farms with more workers than cores in surges and in spikes, beside least-connections.
 * <pre>bench/run cores</pre>
 */
public final class Cores {
    private static final int SEEDS = 3;
    private static final String HOLD = "hold: true,";

    private Cores() {}

    public static void main(String[] arguments) {
        Timing.print("%-50s %-18s %-8s %s", "", "Surges: mean / p99", "Spikes", "With the patience");
        for (CoresCase farm : CoresCase.values()) {
            List<TrafficCase.Comparison> surges = runs(seed -> farm.surges(seed, 4), HOLD);
            String patient = "hold: {patience: " + CoresCase.PATIENCE + "},";
            Timing.print(
                    "%-50s %.2f / %-11.2f %-8.2f %.2f",
                    farm.title,
                    mean(surges, TrafficCase.Comparison::meanRatio),
                    mean(surges, TrafficCase.Comparison::p99Ratio),
                    mean(runs(seed -> farm.spikes(seed, 3), HOLD), TrafficCase.Comparison::costRatio),
                    mean(runs(seed -> farm.spikes(seed, 3), patient), TrafficCase.Comparison::costRatio));
        }
    }

    private static List<TrafficCase.Comparison> runs(LongFunction<TrafficCase> draw, String fields) {
        return LongStream.rangeClosed(1, SEEDS)
                .parallel()
                .mapToObj(seed -> draw.apply(seed).compare(fields))
                .toList();
    }

    private static double mean(List<TrafficCase.Comparison> runs, ToDoubleFunction<TrafficCase.Comparison> figure) {
        return runs.stream().mapToDouble(figure).average().orElseThrow();
    }
}
