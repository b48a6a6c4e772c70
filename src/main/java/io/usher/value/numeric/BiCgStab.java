package io.usher.value.numeric;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.IntToDoubleFunction;

/** The stabilised biconjugate gradient method (van der Vorst, 1992), preconditioned on the right. */
public final class BiCgStab {
    private final Operator operator;
    private final double[] residual;
    private final double[] shadow;
    private final double[] direction;
    private final double[] directionImage;
    private final double[] stepImage;
    private final double[] step;

    @FunctionalInterface
    public interface Operator {
        /**
         * Sets the step to a rough solution for this right-hand side, and the image to the side that it solves exactly.
         */
        void apply(double[] side, double[] step, double[] image);
    }

    public BiCgStab(int equations, int unknowns, Operator operator) {
        this.operator = operator;
        residual = new double[equations];
        shadow = new double[equations];
        direction = new double[equations];
        directionImage = new double[equations];
        stepImage = new double[equations];
        step = new double[unknowns];
    }

    /** Starts afresh from a solution with these residuals, and tells the largest. */
    public double restart(IntToDoubleFunction residuals) {
        Arrays.setAll(residual, residuals);
        return largestResidual();
    }

    /**
     * Improves the solution until no residual is over the tolerance, the iterations are up, or the method breaks down.
     */
    public void iterate(double[] solution, int iterations, DoubleSupplier tolerance) {
        System.arraycopy(residual, 0, shadow, 0, residual.length);
        System.arraycopy(residual, 0, direction, 0, residual.length);
        double alignment = dot(shadow, residual);
        for (int i = 0; i < iterations; i++) {
            operator.apply(direction, step, directionImage);
            double alpha = alignment / dot(shadow, directionImage);
            if (!move(solution, alpha, directionImage) || largestResidual() <= tolerance.getAsDouble()) {
                return;
            }
            operator.apply(residual, step, stepImage);
            double omega = dot(stepImage, residual) / dot(stepImage, stepImage);
            if (!move(solution, omega, stepImage) || largestResidual() <= tolerance.getAsDouble()) {
                return;
            }
            double next = dot(shadow, residual);
            double beta = next / alignment * alpha / omega;
            alignment = next;
            for (int row = 0; row < residual.length; row++) {
                direction[row] = residual[row] + beta * (direction[row] - omega * directionImage[row]);
            }
        }
    }

    private boolean move(double[] solution, double length, double[] image) {
        if (!Double.isFinite(length)) {
            return false;
        }
        for (int i = 0; i < solution.length; i++) {
            solution[i] += length * step[i];
        }
        for (int row = 0; row < residual.length; row++) {
            residual[row] -= length * image[row];
        }
        return true;
    }

    private static double dot(double[] one, double[] other) {
        double sum = 0;
        for (int i = 0; i < one.length; i++) {
            sum += one[i] * other[i];
        }
        return sum;
    }

    private double largestResidual() {
        double largest = 0;
        for (double value : residual) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }
}
