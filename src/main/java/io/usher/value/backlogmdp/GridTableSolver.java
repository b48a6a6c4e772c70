package io.usher.value.backlogmdp;

import io.usher.model.system.SystemDefinition;
import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Computes the optimal value function for known sizes, on a grid that reaches well past the backlogs that the system
 * will see. It holds for up to three single FCFS workers, and for sizes of finite variance.
 *
 * @param ends the largest backlog of each server, if the user has set them
 */
public record GridTableSolver(
        SystemDefinition system, double load, @Nullable List<Integer> ends) implements TableSpec<GridTable> {
    /** By the number of servers. */
    private static final List<Integer> POINTS = List.of(0, 200, 80, 28);

    /** The first grid has this fraction of the points. */
    private static final double COARSE = 0.7;

    /** The work in the farm falls off exponentially, and the grid covers this many times its scale. */
    private static final double REACH = 25;

    @Override
    public GridTable build(BuildContext context) {
        List<JobSizeBand> bands = JobSizeBand.of(system, context);
        double mean = JobSizeBand.sum(bands, JobSizeBand::size);
        double holdingCost = JobSizeBand.sum(bands, JobSizeBand::meanHoldingCost);
        double typical = Math.exp(JobSizeBand.sum(bands, band -> Math.log(band.size() + mean / 100)));
        double reach = REACH * JobSizeBand.sum(bands, band -> band.size() * band.size()) / (2 * mean) / (1 - load);
        DoubleSummaryStatistics fees = system.servers().stream()
                .mapToDouble(server -> server.feeFor(mean / server.speed()))
                .summaryStatistics();
        BacklogAxis[] axes = new BacklogAxis[system.servers().size()];
        BacklogAxis[] coarse = new BacklogAxis[axes.length];
        for (int i = 0; i < axes.length; i++) {
            int server = i;
            double timePerWork = JobSizeBand.sum(bands, band -> band.serviceTimes()[server]) / mean;
            double end =
                    ends == null ? reach * timePerWork + (fees.getMax() - fees.getMin()) / holdingCost : ends.get(i);
            double rate = system.arrivalRate() * system.server(i).capacity() / system.capacity();
            axes[i] = new BacklogAxis(
                    POINTS.get(axes.length), typical * timePerWork, end, rate * holdingCost / (1 - load));
            coarse[i] = axes[i].with((int) (COARSE * POINTS.get(axes.length)));
        }
        GridTable first = new GridPolicyIteration(system, bands, coarse, context.share(0.3)).solve(null);
        return new GridPolicyIteration(system, bands, axes, context.share(0.7))
                .solve(first)
                .extrapolatedFrom(first);
    }

    @Override
    public long bytes() {
        return system.bytes();
    }
}
