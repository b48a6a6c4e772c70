package io.usher.value.stream;

import io.usher.value.Recipe;
import io.usher.value.Table;
import io.usher.value.Workshop;

/**
 * Sums over the jobs that a stream brings per unit of time, X being a job's service time and H its holding cost.
 *
 * @param rate λ
 * @param load λE[X]
 * @param holdingRate λE[H]; infinite for the slowdown of sizes that crowd towards 0
 * @param holdingLoad λE[HX]
 * @param finiteVariance whether E[X²] is finite
 */
public record Moments(double rate, double load, double holdingRate, double holdingLoad, boolean finiteVariance)
        implements Table {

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

    record Of(JobStream stream) implements Recipe<Moments> {
        @Override
        public long bytes() {
            return stream.bytes();
        }

        @Override
        public boolean worthKeeping() {
            return false;
        }

        @Override
        public Moments build(Workshop workshop) {
            Mesh mesh = Mesh.of(stream, workshop);
            double[] sums = new double[4];
            mesh.visit((time, rate, holdingCost, priority) -> {
                sums[0] += rate;
                sums[1] += rate * time;
                sums[2] += rate * holdingCost;
                sums[3] += time > 0 ? rate * holdingCost * time : 0;
            });
            double holdingRate = mesh.any(ServiceTimes::infiniteHoldingCost) ? Double.POSITIVE_INFINITY : sums[2];
            return new Moments(sums[0], sums[1], holdingRate, sums[3], !mesh.any(ServiceTimes::infiniteVariance));
        }
    }
}
