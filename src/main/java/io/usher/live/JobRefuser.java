package io.usher.live;

import io.usher.live.decision.Admission;
import io.usher.live.decision.Choice;
import io.usher.live.decision.RefusalRule;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.live.ledger.HeldJob;
import io.usher.live.ledger.Ledger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the held jobs that are to be refused, and counts them. It runs under the lock. */
final class JobRefuser {
    /** A queue of up to this many jobs is priced after every event, which takes a few microseconds. */
    private static final int SHORT_QUEUE = 64;

    /** A longer one rests for this many seconds for each job, so that pricing takes under a hundredth of the time. */
    private static final double REST_PER_JOB = 1e-5;

    /** Held jobs are priced at least this many times in the shortest patience among them. */
    private static final double LOOKS = 20;

    private final Ledger ledger;
    private final JobAdmitter admitter;
    private final Deque<Refused> due = new ArrayDeque<>();
    private final Map<Refusal.Reason, Long> counts = new EnumMap<>(Refusal.Reason.class);
    private double nextLook;
    private double pause = Double.POSITIVE_INFINITY;

    /** The refusals of about the last patience, as of the latest one. */
    private double lately;

    private double latest;

    record Refused(HeldJob job, RefusalRule.Price price, Refusal.Reason reason, long retryAfter) {}

    JobRefuser(Ledger ledger, JobAdmitter admitter) {
        this.ledger = ledger;
        this.admitter = admitter;
    }

    private double patience() {
        return admitter.snapshot.revision().system.patience();
    }

    private RefusalRule rule() {
        Snapshot snapshot = admitter.snapshot;
        return new RefusalRule(
                snapshot.farm(),
                snapshot.congestion(),
                snapshot.revision().system.learn(),
                ledger.now());
    }

    /** The next of this instance's jobs that is to be refused, or null. */
    @Nullable
    Refused next(int mostJobs) {
        if (Double.isInfinite(patience())) {
            due.clear();
            pause = Double.POSITIVE_INFINITY;
        } else if (due.isEmpty() && (ledger.held.size() <= SHORT_QUEUE || ledger.now() >= nextLook)) {
            look(mostJobs);
        }
        Refused next = due.poll();
        return next == null || next.job.equals(ledger.held.find(next.job.arrived.id())) ? next : next(mostJobs);
    }

    /** Prices every held job, each behind those that stay. Another instance comes to the same end for its own. */
    private void look(int mostJobs) {
        RefusalRule rule = rule();
        nextLook = ledger.now() + REST_PER_JOB * ledger.held.size();
        pause = Double.POSITIVE_INFINITY;
        int kept = 0;
        for (HeldJob job : ledger.held.inOrder()) {
            RefusalRule.Price price = rule.next(job);
            Refusal.Reason reason = price.reason() == null && kept >= mostJobs ? Refusal.Reason.FULL : price.reason();
            if (reason == null || !job.arrived.refusable()) {
                kept++;
                pause = Math.min(pause, job.arrived.patience() / LOOKS);
            } else if (!job.arrived.remote()) {
                due.add(new Refused(job, price, reason, rule.retryAfter()));
            }
        }
    }

    /** The seconds until the held jobs should next be priced. */
    double pause() {
        return pause;
    }

    /**
     * Adds the refusal to the choices of a job that a server is free for. Returns null if the job is not to have that
     * server. It then stays held until it is refused, or a faster one is free.
     */
    @Nullable
    Choice check(HeldJob job, Admission admission, @Nullable Choice choice) {
        if (choice == null || !job.arrived.refusable() || Double.isInfinite(patience())) {
            return choice;
        }
        RefusalRule rule = rule();
        RefusalRule.Price price = rule.atOnce(job);
        double service = admitter.snapshot
                .farm()
                .servers()
                .get(choice.decision().server())
                .serviceTime(admission.job);
        return price.reason() != null || (job.size > 0 && rule.late(job, service))
                ? null
                : RefusalRule.serving(price, choice);
    }

    /** Answers a job that has been taken out of the queue. It throws, as a job that has no server left does too. */
    Placement refuse(Refused refused) {
        Admission admission = admitter.admission(refused.job.arrived);
        if (!admission.anyMayTake()) {
            return admitter.placeAtOnce(refused.job.arrived, admission);
        }
        counts.merge(refused.reason, 1L, Long::sum);
        lately = faded() + 1;
        latest = ledger.now();
        Placement priced = admitter.refused(refused.job.arrived, RefusalRule.refusing(refused.price, admission));
        throw new Refusal(refused.reason, refused.retryAfter, priced);
    }

    private double faded() {
        return Double.isInfinite(patience()) ? 0 : lately * Math.exp((latest - ledger.now()) / patience());
    }

    /** About how many jobs would be held now, had they not been refused. */
    int lately() {
        return (int) faded();
    }

    /** By reason, the jobs that have been refused. */
    Map<String, Long> counts() {
        Map<String, Long> byReason = new LinkedHashMap<>();
        for (Refusal.Reason reason : Refusal.Reason.values()) {
            byReason.put(reason.toString(), counts.getOrDefault(reason, 0L));
        }
        return byReason;
    }
}
