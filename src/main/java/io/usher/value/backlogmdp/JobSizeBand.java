package io.usher.value.backlogmdp;

import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.value.stream.JobClassStream;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The jobs of one class whose sizes are nearly equal. The grid's solver treats them as one job.
 *
 * @param share of all jobs
 * @param holdingCosts equally likely
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record JobSizeBand(double share, double size, double[] serviceTimes, double[] holdingCosts) {
    /** The sizes in one band differ by about this fraction. */
    private static final double WIDTH = 0.1;

    private static final int HOLDING_COSTS = 12;

    /** A band with less than this share of the sizes' mean square is left out. */
    private static final double NEGLIGIBLE = 1e-8;

    static List<JobSizeBand> of(SystemDefinition system, BuildContext context) {
        List<JobSizeBand> bands = new ArrayList<>();
        system.sources().stream()
                .filter(source -> source.rate() > 0)
                .forEach(source -> bands.addAll(of(system, source, context)));
        double squares = sum(bands, band -> band.size * band.size);
        bands.removeIf(band -> band.share < NEGLIGIBLE && band.share * band.size * band.size < NEGLIGIBLE * squares);
        return bands;
    }

    /** The mean over the jobs. */
    static double sum(List<JobSizeBand> bands, ToDoubleFunction<JobSizeBand> quantity) {
        return bands.stream()
                .mapToDouble(band -> band.share * quantity.applyAsDouble(band))
                .sum();
    }

    private static List<JobSizeBand> of(SystemDefinition system, ResolvedJobClass source, BuildContext context) {
        double knee = source.size().mean() / 4;
        SortedMap<Integer, double[]> sumsByBand = new TreeMap<>();
        ServiceTimeQuadrature.of(new JobStream(List.of(JobClassStream.of(source, 1))), context)
                .refined(IntStream.range(1, 100).mapToDouble(index -> knee * Math.expm1(index * WIDTH)))
                .visit((size, rate, holdingCost, priority) -> {
                    double[] sums =
                            sumsByBand.computeIfAbsent((int) (Math.log1p(size / knee) / WIDTH), index -> new double[3]);
                    sums[0] += rate;
                    sums[1] += rate * size;
                    sums[2] += rate * holdingCost;
                });
        double[] levels = source.holdingCost() instanceof Distribution law && !(law instanceof Deterministic)
                ? Arrays.stream(ServiceTimeQuadrature.of(JobStream.drawnFrom(law, 1), context)
                                .equallyLikely(HOLDING_COSTS))
                        .map(level -> level / law.mean())
                        .toArray()
                : new double[] {1};
        return sumsByBand.values().stream()
                .filter(sums -> sums[0] > 0)
                .map(sums -> new JobSizeBand(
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
