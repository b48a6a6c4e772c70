package io.usher.policy.optimal;

import io.usher.model.Job;
import io.usher.model.QueueState;
import io.usher.model.SystemDefinition;
import io.usher.policy.Breakdown;
import io.usher.policy.Fallback;
import io.usher.policy.Scorer;
import io.usher.policy.rule.PlainRules;
import io.usher.value.Costs;
import io.usher.value.box.BoxTable;
import io.usher.value.box.Lattice;
import io.usher.value.counts.Stay;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Prices each server from the optimal values while the counts are in the box, and falls back to sed beyond it. */
final class BoxScorer implements Scorer {
    private static final Fallback BEYOND =
            new Fallback("sed", "The counts are beyond the box that optimal was solved on, so sed decides.");

    private final SystemDefinition system;
    private final List<Stay> stays;
    private final BoxTable table;
    private final int[] counts;
    private final Costs[] delays;
    private final double[] fees;
    private boolean inside;

    BoxScorer(SystemDefinition system, List<Stay> stays, BoxTable table) {
        this.system = system;
        this.stays = stays;
        this.table = table;
        counts = new int[stays.size()];
        delays = Costs.array(counts.length);
        fees = new double[counts.length];
    }

    @Override
    public void score(Job job, List<QueueState> queues, double[] costs) {
        Lattice lattice = table.lattice();
        boolean room = false;
        inside = true;
        for (int server = 0; server < counts.length; server++) {
            counts[server] = queues.get(server).count();
            inside &= counts[server] <= lattice.limit(server);
            room |= counts[server] < lattice.limit(server) && job.eligible(server);
        }
        inside &= room;
        if (!inside) {
            Arrays.setAll(costs, server -> PlainRules.expectedDelay(system.server(server), counts[server]));
            return;
        }
        double here = table.value(lattice.index(counts));
        double dearest = Double.NEGATIVE_INFINITY;
        for (int server = 0; server < counts.length; server++) {
            boolean open = counts[server] < lattice.limit(server);
            stays.get(server).admit(queues.get(server), job, server, delays[server].clear());
            delays[server].future += open
                    ? table.value(lattice.index(counts, server, 1)) - here
                    : here - table.value(lattice.index(counts, server, -1));
            fees[server] = system.server(server).feeFor(job.serviceTime(server));
            costs[server] = fees[server] + delays[server].total();
            dearest = open ? Math.max(dearest, costs[server]) : dearest;
        }
        // A full server is priced by its last step, and passed over: it comes after every open one.
        double floor = dearest + 1e-9 * Math.abs(dearest) + Double.MIN_NORMAL;
        for (int server = 0; server < counts.length; server++) {
            if (counts[server] == lattice.limit(server) && costs[server] < floor) {
                delays[server].future += floor - costs[server];
                costs[server] = floor;
            }
        }
    }

    @Override
    public @Nullable Breakdown breakdown(int server) {
        return inside ? Breakdown.of(fees[server], delays[server]) : null;
    }

    @Override
    public @Nullable Fallback fallback() {
        return inside ? null : BEYOND;
    }
}
