package io.usher.live;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetLink;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.ledger.Ledger;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The lock that every pick takes, and the only way to the ledger. Each hold of it is short: work that grows with the
 * number of jobs is done in several, and replies are sent between them.
 */
final class LedgerLock {
    /** This many jobs are expired or entered in one hold, which then takes about a tenth of a millisecond. */
    private static final int BATCH = 32;

    /** The ledger, and the classes that change it. */
    record Guarded(Ledger ledger, JobAdmitter admitter, JobRefuser refuser, JobHolder holder, RemoteJobs remote) {}

    private final Lock lock = new ReentrantLock();
    private final TrackerEnvironment environment;
    private final Runnable onTimer;
    private final Queue<Runnable> replies = new ConcurrentLinkedQueue<>();

    @GuardedBy("lock")
    private final Guarded guarded;

    /** When the timer next goes off; infinite if it is not set. */
    private double alarm = Double.POSITIVE_INFINITY;

    /** Whether the last hold left callers waiting, or leases to expire. */
    private volatile boolean unsettled;

    /** @param onTimer is run now and then while jobs are held */
    LedgerLock(
            Snapshot first,
            TrackerEnvironment environment,
            FleetLink fleet,
            Runnable onTimer,
            Consumer<Completion> unwanted) {
        this.environment = environment;
        this.onTimer = onTimer;
        Ledger ledger = new Ledger();
        JobAdmitter admitter = new JobAdmitter(ledger, first, fleet, environment.lease());
        JobRefuser refuser = new JobRefuser(ledger, admitter);
        JobHolder holder = new JobHolder(ledger, admitter, refuser, fleet, replies::add, unwanted);
        guarded = new Guarded(ledger, admitter, refuser, holder, new RemoteJobs(ledger, admitter, holder, fleet));
    }

    /** Brings the ledger up to the clock, and takes one step. The caller must {@link #settle} afterwards. */
    <T> T call(Function<Guarded, T> step) {
        lock.lock();
        try {
            return call(step, guarded);
        } finally {
            lock.unlock();
        }
    }

    private <T> T call(Function<Guarded, T> step, Guarded facts) {
        try {
            facts.ledger.advance(environment.clock().getAsDouble());
            facts.ledger.expire(BATCH);
            facts.admitter.overdue.presumeLost(facts.admitter.snapshot.farm());
            return step.apply(facts);
        } finally {
            unsettled = facts.ledger.held.oldestOwn() != null || facts.ledger.anyLeaseOver();
        }
    }

    void run(Consumer<Guarded> step) {
        call(facts -> {
            step.accept(facts);
            return true;
        });
    }

    /** Takes a step for each item, a few in each hold. */
    <T> void forEach(List<T> items, BiConsumer<Guarded, T> step) {
        for (int from = 0; from < items.size(); from += BATCH) {
            List<T> batch = items.subList(from, Math.min(items.size(), from + BATCH));
            run(facts -> batch.forEach(item -> step.accept(facts, item)));
        }
    }

    /** Puts the held jobs in the order that the traffic of the moment calls for. */
    void followPressure(HoldQueue.Pressure pressure) {
        forEach(call(facts -> facts.ledger.held.follow(pressure)), (facts, job) -> facts.ledger.held.reorder(job));
    }

    /** Expires leases and releases held jobs until no more can go, and sends the replies. */
    void settle() {
        boolean more = true;
        while (more) {
            for (Runnable reply = replies.poll(); reply != null; reply = replies.poll()) {
                reply.run();
            }
            more = unsettled && call(this::settleOne);
        }
    }

    /** The timer is set whatever happens, so that no failure can leave a held job waiting past its time. */
    private boolean settleOne(Guarded facts) {
        try {
            return facts.holder.releaseOne() || facts.ledger.anyLeaseOver();
        } finally {
            double pause = facts.holder.pause();
            double due = facts.ledger.now() + pause;
            if (due < alarm) {
                environment.timer().after(pause, () -> wake(due));
                alarm = due;
            }
        }
    }

    private void wake(double due) {
        lock.lock();
        try {
            alarm = alarm == due ? Double.POSITIVE_INFINITY : alarm;
        } finally {
            lock.unlock();
        }
        onTimer.run();
    }
}
