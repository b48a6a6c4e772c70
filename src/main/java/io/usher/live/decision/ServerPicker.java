package io.usher.live.decision;

import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.Backend;
import io.usher.live.ledger.BackendQueue;
import io.usher.live.ledger.SizeEstimate;
import io.usher.model.text.MessageText;
import io.usher.policy.Decision;
import io.usher.policy.FallbackNotice;
import org.jspecify.annotations.Nullable;

/** Places a job at once: as a probe, or by the rule of the moment among the servers that may take it. */
public final class ServerPicker {
    /** A silent server that is not needed is probed this many seconds apart, since a stuck probe costs much. */
    private static final double LONGEST_SILENCE = 600;

    private ServerPicker() {}

    /** @param explained whether every action and its cost is wanted */
    public static Choice pick(Admission admission, SizeEstimate size, Rules rules, boolean explained) {
        boolean[] open = new boolean[admission.farm.servers().size()];
        ServerEstimate due = probed(admission, size);
        ServerEstimate probed = due != null || size.idle() ? due : stalled(admission);
        BoundPolicy rule = rules.fallback();
        String degraded = rules.degraded();
        if (probed != null) {
            open[probed.index()] = true;
            degraded = "This job is a probe of "
                    + MessageText.quote(probed.server().id()) + ".";
        } else {
            admission.farm.servers().forEach(server -> open[server.index()] = admission.mayTake(server, false));
            if (rules.current().canChooseAny(open)) {
                rule = rules.current();
            } else if (!rule.canChooseAny(open)) {
                admission.farm.servers().forEach(server -> open[server.index()] = admission.listed(server));
                degraded = "No server that the job may take is up.";
            }
        }
        Decision made = rule.decide(admission.job, admission.farm, open, admission.ledger.lastChosen(), explained);
        return new Choice(
                rule.name(),
                degraded == null
                        ? made
                        : new Decision(made.actions(), made.sequence(), new FallbackNotice(rule.name(), degraded)));
    }

    /** The backlog of a server whose workers all have overdue jobs is a guess, so least-connections decides for it. */
    private static @Nullable ServerEstimate stalled(Admission admission) {
        for (int i = 0; admission.learn && i < admission.farm.up().size(); i++) {
            ServerEstimate server = admission.farm.up().get(i);
            BackendQueue queue = server.backend().queue();
            if (queue.count() <= admission.fewest
                    && admission.withinShare(server)
                    && queue.overdue().size() >= server.belief().places()
                    && admission.mayTake(server, false)) {
                return server;
            }
        }
        return null;
    }

    /** A server that is out and should get this job, to show whether it has recovered. */
    public static @Nullable ServerEstimate probed(Admission admission, SizeEstimate size) {
        for (int i = 0; i < admission.farm.servers().size() && !size.idle(); i++) {
            ServerEstimate server = admission.farm.servers().get(i);
            if (server.health().probeDue(server.backend().lastAdmission(), admission.ledger.now())
                    && admission.listed(server)
                    && mayRiskProbe(admission, server)) {
                return server;
            }
        }
        return null;
    }

    /**
     * A probe of a server that hangs may cost a whole timeout, so it gets one when least-connections would give it a
     * job. Jobs that were never reported may be stuck there past their leases. But their reports may have been lost,
     * so it is also probed once when the leases have ended, and then rarely.
     */
    private static boolean mayRiskProbe(Admission admission, ServerEstimate server) {
        Backend backend = server.backend();
        int count = backend.queue().count();
        boolean unchecked = backend.lastAdmission() <= server.health().outSince()
                || admission.ledger.now() >= backend.lastAdmission() + LONGEST_SILENCE;
        return admission.wouldHaveFewest(Math.max(count, backend.sinceReport())) || (count == 0 && unchecked);
    }
}
