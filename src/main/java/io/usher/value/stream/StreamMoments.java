package io.usher.value.stream;

import io.usher.value.table.BuildContext;
import io.usher.value.table.PrecomputedTable;
import io.usher.value.table.TableSpec;

/**
 * Sums over the jobs that a stream brings per unit of time, X being a job's service time and H its holding cost.
 *
 * @param rate λ
 * @param load λE[X]
 * @param holdingRate λE[H]; infinite for the slowdown of sizes that crowd towards 0
 * @param holdingLoad λE[HX]
 * @param finiteVariance whether E[X²] is finite
 */
public record StreamMoments(double rate, double load, double holdingRate, double holdingLoad, boolean finiteVariance)
        implements PrecomputedTable {

    public double meanServiceTime() {
        return rate > 0 ? load / rate : 0;
    }

    public double meanHoldingCost() {
        return rate > 0 ? holdingRate / rate : 0;
    }

    @Override
    public long bytes() {
        return 512;
    }

    record Of(JobStream stream) implements TableSpec<StreamMoments> {
        @Override
        public long bytes() {
            return stream.bytes();
        }

        @Override
        public boolean worthKeeping() {
            return false;
        }

        @Override
        public StreamMoments build(BuildContext context) {
            ServiceTimeQuadrature quadrature = ServiceTimeQuadrature.of(stream, context);
            double[] sums = new double[4];
            quadrature.visit((time, rate, holdingCost, priority) -> {
                sums[0] += rate;
                sums[1] += rate * time;
                sums[2] += rate * holdingCost;
                sums[3] += time > 0 ? rate * holdingCost * time : 0;
            });
            double holdingRate =
                    quadrature.any(ServiceTimeDensity::infiniteHoldingCost) ? Double.POSITIVE_INFINITY : sums[2];
            return new StreamMoments(
                    sums[0], sums[1], holdingRate, sums[3], !quadrature.any(ServiceTimeDensity::infiniteVariance));
        }
    }
}
