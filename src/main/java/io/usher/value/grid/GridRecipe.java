package io.usher.value.grid;

import io.usher.model.SystemDefinition;
import io.usher.value.Recipe;
import io.usher.value.Workshop;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The optimum of a system on a grid that reaches well past the backlogs that it will see.
 *
 * @param ends the largest backlog of each server, if the user has set them
 */
public record GridRecipe(
        SystemDefinition system, double load, @Nullable List<Integer> ends) implements Recipe<GridTable> {
    /** By the number of servers. */
    private static final List<Integer> POINTS = List.of(0, 200, 80, 28);

    /** The first grid has this fraction of the points. */
    private static final double COARSE = 0.7;

    /** The work in the farm falls off exponentially, and the grid covers this many times its scale. */
    private static final double REACH = 25;

    @Override
    public GridTable build(Workshop workshop) {
        List<JobKind> kinds = JobKind.of(system, workshop);
        double mean = JobKind.sum(kinds, JobKind::size);
        double holdingCost = JobKind.sum(kinds, JobKind::meanHoldingCost);
        double typical = Math.exp(JobKind.sum(kinds, kind -> Math.log(kind.size() + mean / 100)));
        double reach = REACH * JobKind.sum(kinds, kind -> kind.size() * kind.size()) / (2 * mean) / (1 - load);
        DoubleSummaryStatistics fees = system.servers().stream()
                .mapToDouble(server -> server.feeFor(mean / server.speed()))
                .summaryStatistics();
        Axis[] axes = new Axis[system.servers().size()];
        Axis[] coarse = new Axis[axes.length];
        for (int i = 0; i < axes.length; i++) {
            int server = i;
            double timePerWork = JobKind.sum(kinds, kind -> kind.serviceTimes()[server]) / mean;
            double end =
                    ends == null ? reach * timePerWork + (fees.getMax() - fees.getMin()) / holdingCost : ends.get(i);
            double rate = system.arrivalRate() * system.server(i).capacity() / system.capacity();
            axes[i] = new Axis(POINTS.get(axes.length), typical * timePerWork, end, rate * holdingCost / (1 - load));
            coarse[i] = axes[i].with((int) (COARSE * POINTS.get(axes.length)));
        }
        GridTable first = new GridIteration(system, kinds, coarse, workshop.share(0.3)).solve(null);
        return new GridIteration(system, kinds, axes, workshop.share(0.7))
                .solve(first)
                .extrapolatedFrom(first);
    }

    @Override
    public long bytes() {
        return system.bytes();
    }
}
