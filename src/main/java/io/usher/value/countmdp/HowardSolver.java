package io.usher.value.countmdp;

import io.usher.model.validation.InvalidInputException;
import io.usher.value.numeric.BiCgStab;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.function.DoubleSupplier;

/**
 * Finds the values v and the mean cost rate g of one routing policy, from Howard's equations g − Qv = c. Q holds the
 * transition rates of the {@link MarkovChain}, and c each state's cost rate (2017 paper, section 4.2).
 *
 * <p>It uses BiCGSTAB with a {@link Multigrid} cycle as the preconditioner. A direct solver would run out of memory on
 * three or more servers, and plain iteration takes thousands of sweeps.
 */
final class HowardSolver {
    private static final int RESTART = 100;
    private static final int MOST_RESTARTS = 20;

    private final Multigrid grid;
    private final BuildContext context;
    private final int states;
    private final BiCgStab solver;

    HowardSolver(BoxStateSpace stateSpace, BuildContext context) {
        this.context = context;
        grid = new Multigrid(stateSpace);
        states = stateSpace.size();
        solver = new BiCgStab(states, states + 1, this::precondition);
    }

    MarkovChain chain() {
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
        context.spend(1000 + 10.0 * chain().transitions());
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
