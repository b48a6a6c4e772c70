package io.usher.value.countmdp;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Roughly solves the equations of {@link HowardSolver}, in time linear in the number of states. Gauss–Seidel sweeps
 * remove the error between neighbouring states. The rest is solved for on a box with half the counts, and so on down.
 * A state's image is the state that it merges into there. A solution vector holds the values, and then the mean cost
 * rate.
 */
final class Multigrid {
    private static final int SPREADS = 10;

    /** At light load a merged state is hardly ever left. A step by its true outflow would be all rounding error. */
    private static final double LEAST_OUTFLOW = 0.1;

    private final MarkovChain chain;
    private final @Nullable Multigrid coarse;
    private final int[] images;

    /** The states by their image, and where each image's run of them starts. */
    private final int[] members;

    private final int[] starts;
    /** Roughly each state's share of the time spent in its image. With equal shares the cycle can diverge. */
    private final double[] shares;

    private double leastOutflow;
    private final double[] coarseCosts;
    private final double[] correction;

    Multigrid(BoxStateSpace stateSpace) {
        chain = new MarkovChain(stateSpace.size());
        BoxStateSpace half = stateSpace.halved();
        coarse = stateSpace.size() == 1 ? null : new Multigrid(half);
        images = stateSpace.project(half, (server, count) -> count / 2);
        starts = new int[half.size() + 1];
        Arrays.stream(images).forEach(image -> starts[image + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        members = new int[images.length];
        int[] next = starts.clone();
        for (int state = 0; state < images.length; state++) {
            members[next[images[state]]++] = state;
        }
        shares = new double[images.length];
        coarseCosts = new double[half.size()];
        correction = new double[half.size() + 1];
    }

    /** The finest chain. Call {@link #coarsen} once it is filled. */
    MarkovChain chain() {
        return chain;
    }

    void coarsen() {
        if (coarse != null) {
            weigh();
            for (int image = 0; image < coarseCosts.length; image++) {
                coarse.chain.begin(image);
                for (int i = starts[image]; i < starts[image + 1]; i++) {
                    chain.addRowTo(coarse.chain, members[i], images, shares[members[i]]);
                }
            }
            coarse.coarsen();
        }
    }

    private void weigh() {
        Arrays.setAll(shares, chain::outflow);
        leastOutflow = LEAST_OUTFLOW * Arrays.stream(shares).sum() / shares.length;
        for (int i = 0; i < SPREADS; i++) {
            chain.spread(shares);
        }
        double[] totals = new double[coarseCosts.length];
        for (int state = 0; state < shares.length; state++) {
            shares[state] /= chain.outflow(state);
            totals[images[state]] += shares[state];
        }
        Arrays.setAll(shares, state -> shares[state] / totals[images[state]]);
    }

    /** Improves a solution by one W-cycle. */
    void cycle(double[] costs, double[] solution) {
        int states = chain.states();
        if (coarse == null) {
            solution[states] = costs[0];
            return;
        }
        sweep(costs, solution);
        Arrays.fill(coarseCosts, 0);
        for (int state = 0; state < states; state++) {
            coarseCosts[images[state]] += shares[state] * residual(costs, solution, state);
        }
        Arrays.fill(correction, 0);
        coarse.cycle(coarseCosts, correction);
        coarse.cycle(coarseCosts, correction);
        for (int state = 0; state < states; state++) {
            solution[state] += correction[images[state]];
        }
        solution[states] += correction[coarseCosts.length];
        sweep(costs, solution);
    }

    /** From the empty state up, which is against the drift of a stable policy. */
    private void sweep(double[] costs, double[] solution) {
        for (int state = 0; state < costs.length; state++) {
            double outflow = chain.outflow(state);
            solution[state] += residual(costs, solution, state) / (outflow > leastOutflow ? outflow : leastOutflow);
        }
    }

    double residual(double[] costs, double[] solution, int state) {
        return costs[state] - solution[costs.length] + chain.drift(solution, state);
    }
}
