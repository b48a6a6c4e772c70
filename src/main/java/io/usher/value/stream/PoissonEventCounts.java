package io.usher.value.stream;

import io.usher.value.numeric.PoissonWeights;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The law of the number of events of a Poisson process during one of a stream's service times. */
public final class PoissonEventCounts {
    private PoissonEventCounts() {}

    /**
     * P(k events) = E[e^(−rate·X) (rate·X)^k / k!], for k from 0.
     *
     * @param horizon a mean number of events beyond which the caller sees no difference; longer times count as that
     */
    public static double[] during(JobStream stream, double rate, double horizon, BuildContext context) {
        double[] counts = new double[PoissonWeights.end(horizon)];
        double[] scratch = new double[counts.length];
        double jobs = stream.moments(context).rate();
        // Poisson weights change over a mean's square root, and so must the panels.
        DoubleStream means = DoubleStream.concat(
                DoubleStream.iterate(1, mean -> mean < horizon, mean -> mean + 2 * Math.sqrt(mean)),
                DoubleStream.of(horizon));
        ServiceTimeQuadrature.of(stream, context)
                .refined(means.map(mean -> mean / rate))
                .visit((time, weight, holdingCost, priority) -> {
                    double mean = Math.min(horizon, rate * time);
                    context.spend(200 + 150 * Math.sqrt(mean));
                    PoissonWeights.add(mean, weight / jobs, counts, scratch);
                });
        double[] tails = PoissonWeights.tails(counts);
        int last = 0;
        while (tails[last] > 1e-18) {
            last++;
        }
        return Arrays.copyOf(counts, last + 1);
    }
}
