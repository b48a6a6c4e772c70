package io.usher.policy.optimal;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.CostBreakdown;
import io.usher.policy.FallbackNotice;
import io.usher.policy.Scorer;
import io.usher.policy.rule.PlainRules;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.countmdp.BoxStateSpace;
import io.usher.value.countmdp.BoxTable;
import io.usher.value.counts.DelayCostSplit;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prices each server from the table while the counts are in the box, and falls back to sed beyond it. */
final class CountBoxScorer implements Scorer {
    private final FallbackNotice beyond;
    private final SystemDefinition system;
    private final List<DelayCostSplit> delaySplits;
    private final BoxTable table;
    private final int[] counts;
    private final DelayCostAccumulator[] delays;
    private final double[] fees;
    private boolean inside;

    CountBoxScorer(String policy, SystemDefinition system, List<DelayCostSplit> delaySplits, BoxTable table) {
        beyond = new FallbackNotice(
                "sed", "The counts are beyond the box that " + policy + " was solved on, so sed decides.");
        this.system = system;
        this.delaySplits = delaySplits;
        this.table = table;
        counts = new int[delaySplits.size()];
        delays = DelayCostAccumulator.array(counts.length);
        fees = new double[counts.length];
    }

    @Override
    public void score(Job job, List<QueueState> queues, double[] costs) {
        BoxStateSpace stateSpace = table.stateSpace();
        boolean room = false;
        inside = true;
        for (int server = 0; server < counts.length; server++) {
            counts[server] = queues.get(server).count();
            inside &= counts[server] <= stateSpace.limit(server);
            room |= counts[server] < stateSpace.limit(server) && job.eligible(server);
        }
        inside &= room;
        if (!inside) {
            Arrays.setAll(costs, server -> PlainRules.expectedDelay(system.server(server), counts[server]));
            return;
        }
        double here = table.value(stateSpace.index(counts));
        double dearest = Double.NEGATIVE_INFINITY;
        for (int server = 0; server < counts.length; server++) {
            boolean open = counts[server] < stateSpace.limit(server);
            delaySplits.get(server).admit(queues.get(server), job, server, delays[server].clear());
            delays[server].future += open
                    ? table.value(stateSpace.index(counts, server, 1)) - here
                    : here - table.value(stateSpace.index(counts, server, -1));
            fees[server] = system.server(server).feeFor(job.fee(server), job.serviceTime(server));
            costs[server] = fees[server] + delays[server].total();
            dearest = open ? Math.max(dearest, costs[server]) : dearest;
        }
        // A full server is priced by its last step, and passed over: it comes after every open one.
        double floor = dearest + 1e-9 * Math.abs(dearest) + Double.MIN_NORMAL;
        for (int server = 0; server < counts.length; server++) {
            if (counts[server] == stateSpace.limit(server) && costs[server] < floor) {
                delays[server].future += floor - costs[server];
                costs[server] = floor;
            }
        }
    }

    @Override
    public @Nullable CostBreakdown breakdown(int server) {
        return inside ? CostBreakdown.of(fees[server], delays[server]) : null;
    }

    @Override
    public @Nullable FallbackNotice fallback() {
        return inside ? null : beyond;
    }
}
