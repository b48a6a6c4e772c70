package io.usher.value.box;

import io.usher.model.InvalidInputException;
import io.usher.value.Workshop;
import java.util.Arrays;

/**
 * Solves Howard's equations on a box by BiCGSTAB (van der Vorst, 1992) with a multigrid cycle as its preconditioner. A
 * direct solver fills in beyond any memory on three or more servers, and plain iteration takes thousands of sweeps.
 */
final class HowardSolver {
    private static final int RESTART = 100;
    private static final int MOST_RESTARTS = 20;

    private final Multigrid grid;
    private final Workshop workshop;
    private final int states;
    private final double[] residual;
    private final double[] shadow;
    private final double[] direction;
    private final double[] directionImage;
    private final double[] stepImage;
    private final double[] step;

    HowardSolver(Lattice lattice, Workshop workshop) {
        this.workshop = workshop;
        grid = new Multigrid(lattice);
        states = lattice.size();
        residual = new double[states];
        shadow = new double[states];
        direction = new double[states];
        directionImage = new double[states];
        stepImage = new double[states];
        step = new double[states + 1];
    }

    Chain chain() {
        return grid.chain();
    }

    /**
     * Solves for the chain as it is filled, from a first guess: the values, with 0 for the empty state, then the gain.
     * The gain's error is at most the largest residual.
     *
     * @param precision that residual, as a fraction of the gain
     */
    void solve(double[] costs, double[] solution, double precision) {
        grid.coarsen();
        for (int restart = 0; restart < MOST_RESTARTS; restart++) {
            double origin = solution[0];
            double rounding = 0;
            for (int state = 0; state < states; state++) {
                solution[state] -= origin;
                rounding =
                        Math.max(rounding, Math.abs(costs[state]) + Math.abs(solution[state]) * chain().outflow(state));
            }
            Arrays.setAll(residual, state -> grid.residual(costs, solution, state));
            double floor = 1e-14 * rounding;
            if (largest(residual) <= 2 * (precision * Math.abs(solution[states]) + floor)) {
                return;
            }
            iterate(solution, precision, floor);
        }
        throw new InvalidInputException(
                "policy.box", "gives equations that do not settle", "Give a smaller box, or use fpi");
    }

    private void iterate(double[] solution, double precision, double floor) {
        System.arraycopy(residual, 0, shadow, 0, states);
        System.arraycopy(residual, 0, direction, 0, states);
        double alignment = dot(shadow, residual);
        for (int i = 0; i < RESTART; i++) {
            precondition(direction, directionImage);
            double alpha = alignment / dot(shadow, directionImage);
            if (!move(solution, alpha, directionImage)
                    || largest(residual) <= precision * Math.abs(solution[states]) + floor) {
                return;
            }
            precondition(residual, stepImage);
            double omega = dot(stepImage, residual) / dot(stepImage, stepImage);
            if (!move(solution, omega, stepImage)
                    || largest(residual) <= precision * Math.abs(solution[states]) + floor) {
                return;
            }
            double next = dot(shadow, residual);
            double beta = next / alignment * alpha / omega;
            alignment = next;
            for (int state = 0; state < states; state++) {
                direction[state] = residual[state] + beta * (direction[state] - omega * directionImage[state]);
            }
        }
    }

    /** Sets the step to the rough solution for these costs, and the image to the costs that it solves exactly. */
    private void precondition(double[] costs, double[] image) {
        workshop.spend(1000 + 10.0 * chain().transitions());
        Arrays.fill(step, 0);
        grid.cycle(costs, step);
        double origin = step[0];
        for (int state = 0; state < states; state++) {
            step[state] -= origin;
        }
        for (int state = 0; state < states; state++) {
            image[state] = step[states] - chain().drift(step, state);
        }
    }

    /** False on a breakdown, after which the method starts afresh. */
    private boolean move(double[] solution, double length, double[] image) {
        if (!Double.isFinite(length)) {
            return false;
        }
        for (int state = 0; state < states; state++) {
            solution[state] += length * step[state];
            residual[state] -= length * image[state];
        }
        solution[states] += length * step[states];
        return true;
    }

    private static double dot(double[] one, double[] other) {
        double sum = 0;
        for (int i = 0; i < one.length; i++) {
            sum += one[i] * other[i];
        }
        return sum;
    }

    private static double largest(double[] values) {
        double largest = 0;
        for (double value : values) {
            largest = Math.max(largest, Math.abs(value));
        }
        return largest;
    }
}
