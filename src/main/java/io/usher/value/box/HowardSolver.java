package io.usher.value.box;

import io.usher.model.InvalidInputException;
import io.usher.value.BiCgStab;
import io.usher.value.Workshop;
import java.util.Arrays;
import java.util.function.DoubleSupplier;

/**
 * Solves Howard's equations on a box by BiCGSTAB with a multigrid cycle as its preconditioner. A
 * direct solver fills in beyond any memory on three or more servers, and plain iteration takes thousands of sweeps.
 */
final class HowardSolver {
    private static final int RESTART = 100;
    private static final int MOST_RESTARTS = 20;

    private final Multigrid grid;
    private final Workshop workshop;
    private final int states;
    private final BiCgStab solver;

    HowardSolver(Lattice lattice, Workshop workshop) {
        this.workshop = workshop;
        grid = new Multigrid(lattice);
        states = lattice.size();
        solver = new BiCgStab(states, states + 1, this::precondition);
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

            double floor = 1e-14 * rounding;
            DoubleSupplier tolerance = () -> precision * Math.abs(solution[states]) + floor;
            if (solver.restart(state -> grid.residual(costs, solution, state)) <= 2 * tolerance.getAsDouble()) {
                return;
            }
            solver.iterate(solution, RESTART, tolerance);
        }
        throw new InvalidInputException(
                "policy.box", "gives equations that do not settle", "Give a smaller box, or use fpi");
    }

    private void precondition(double[] costs, double[] step, double[] image) {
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
}
