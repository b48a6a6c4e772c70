package io.usher.value.grid;

import io.usher.model.JobSource;
import io.usher.model.SystemDefinition;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.value.Workshop;
import io.usher.value.stream.Flow;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Mesh;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Jobs of nearly one size and of one class.
 *
 * @param share of all jobs
 * @param holdingCosts equally likely
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record JobKind(double share, double size, double[] serviceTimes, double[] holdingCosts) {
    /** The sizes in one kind differ by about this fraction. */
    private static final double WIDTH = 0.1;

    private static final int HOLDING_COSTS = 12;

    /** A kind with less than this share of the sizes' mean square is left out. */
    private static final double NEGLIGIBLE = 1e-8;

    static List<JobKind> of(SystemDefinition system, Workshop workshop) {
        List<JobKind> kinds = new ArrayList<>();
        system.sources().stream()
                .filter(source -> source.rate() > 0)
                .forEach(source -> kinds.addAll(of(system, source, workshop)));
        double squares = sum(kinds, kind -> kind.size * kind.size);
        kinds.removeIf(kind -> kind.share < NEGLIGIBLE && kind.share * kind.size * kind.size < NEGLIGIBLE * squares);
        return kinds;
    }

    /** The mean over the jobs. */
    static double sum(List<JobKind> kinds, ToDoubleFunction<JobKind> quantity) {
        return kinds.stream()
                .mapToDouble(kind -> kind.share * quantity.applyAsDouble(kind))
                .sum();
    }

    private static List<JobKind> of(SystemDefinition system, JobSource source, Workshop workshop) {
        double knee = source.size().mean() / 4;
        SortedMap<Integer, double[]> bands = new TreeMap<>();
        Mesh.of(new JobStream(List.of(Flow.of(source, 1))), workshop)
                .refined(IntStream.range(1, 100).mapToDouble(band -> knee * Math.expm1(band * WIDTH)))
                .visit((size, rate, holdingCost, priority) -> {
                    double[] sums =
                            bands.computeIfAbsent((int) (Math.log1p(size / knee) / WIDTH), band -> new double[3]);
                    sums[0] += rate;
                    sums[1] += rate * size;
                    sums[2] += rate * holdingCost;
                });
        double[] levels = source.holdingCost() instanceof Distribution law && !(law instanceof Deterministic)
                ? Arrays.stream(Mesh.of(JobStream.drawnFrom(law, 1), workshop).equallyLikely(HOLDING_COSTS))
                        .map(level -> level / law.mean())
                        .toArray()
                : new double[] {1};
        return bands.values().stream()
                .filter(sums -> sums[0] > 0)
                .map(sums -> new JobKind(
                        sums[0] / system.arrivalRate(),
                        sums[1] / sums[0],
                        system.servers().stream()
                                .mapToDouble(server -> sums[1] / sums[0] / source.speedAt(server))
                                .toArray(),
                        Arrays.stream(levels)
                                .map(level -> level * sums[2] / sums[0])
                                .toArray()))
                .toList();
    }

    double meanHoldingCost() {
        return Arrays.stream(holdingCosts).average().orElseThrow();
    }
}
