package io.usher.live;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import io.usher.live.LedgerLock.Guarded;
import io.usher.live.activity.Activity;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.Placement;
import io.usher.live.job.ReceivedJob;
import io.usher.live.job.TrackedJob;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.HeldJob;
import io.usher.live.ledger.InFlightJob;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One tracked system. Deciding and reserving are one step under the {@link LedgerLock}. Learning takes this object's
 * monitor instead, which a pick waits for only if the learner has fallen far behind. The monitor may be held while the
 * lock is taken, and never the other way.
 */
public final class Tracker {
    /** The seconds between reviews, unless something calls for one sooner. */
    private static final double REVIEW = 0.02;

    /** Once this many observations wait, which is a quarter of a second's at the highest rates, callers help out. */
    private static final int MOST_OBSERVATIONS = 10_000;

    private final TrackerEnvironment environment;
    private final FleetLink fleet;
    private final LedgerLock lock;
    private final String idPrefix;
    private final AtomicLong madeIds = new AtomicLong();
    private final AtomicBoolean reviewAsked = new AtomicBoolean();
    private volatile double nextReview;
    private volatile boolean behind;
    private volatile Revision current;

    @GuardedBy("this")
    private final Reviewer reviewer;

    /** @param log takes a sentence for each change of rule or of a server's status */
    public Tracker(
            SystemDefinition system,
            long revision,
            Policy policy,
            TrackerEnvironment environment,
            FleetLink fleet,
            Consumer<String> log) {
        this.environment = environment;
        this.fleet = fleet;
        RandomGenerator random = environment.randoms().get();
        idPrefix = Long.toHexString(random.nextLong()) + "-";
        reviewer = new Reviewer(system, revision, policy, environment, random, fleet, log);
        current = reviewer.snapshot().revision();
        lock = new LedgerLock(reviewer.snapshot(), environment, fleet, () -> run(facts -> {}), this::complete);
        review();
    }

    /** Follows a new definition. The held jobs are kept, as are the jobs and estimates of the servers that remain. */
    public void define(SystemDefinition system, long revision, Policy policy) {
        reviewing(learning -> {
            learning.define(system, revision, policy, lock);
            current = learning.snapshot().revision();
        });
    }

    /** Releases every held job, holds no more, and ends the background work. Jobs can still be placed. */
    public void stop() {
        run(facts -> facts.holder().stop());
        reviewing(learning -> learning.policies.stop());
    }

    /**
     * Decides and reserves at once. A job that is already in flight keeps its server, and its lease is renewed.
     *
     * @throws io.usher.policy.NoServerException if every eligible server is drained
     */
    public Placement place(TrackedJob request, Caller caller) {
        ReceivedJob job = receive(request, caller);
        return call(facts -> {
            HeldJob held = facts.holder().findOwn(job.id());
            if (held != null) {
                // This caller wants the job even if the others have just left.
                held.addCaller(new CompletableFuture<>());
                facts.holder().placeAtOnce(held);
            }
            JobAdmitter admitter = facts.admitter();
            admitter.lastUnheld = facts.ledger().now();
            Placement known = admitter.renew(job.request());
            return known != null ? known : admitter.placeAtOnce(admitter.note(admitter.read(job)));
        });
    }

    /** Places a job unless it would have to wait. Then nothing is noted of it, and the caller is to ask again. */
    public Optional<Placement> placeIfFree(TrackedJob request, Caller caller) {
        ReceivedJob job = receive(request, caller);
        return call(facts -> {
            Placement known = facts.admitter().renew(job.request());
            return Optional.ofNullable(
                    known != null || facts.holder().findOwn(job.id()) != null
                            ? known
                            : facts.holder().placeIfFree(facts.admitter().read(job)));
        });
    }

    /**
     * Places a job when a worker is free for it, or at once if the system does not hold. The job is dropped once every
     * caller that waits for it has cancelled its reply. On a system with a patience, the reply may fail with a {@link
     * io.usher.live.job.Refusal}.
     */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback only tidies up after a caller that has left.
    public CompletableFuture<Placement> placeWhenFree(TrackedJob request, Caller caller) {
        ReceivedJob job = receive(request, caller);
        CompletableFuture<Placement> reply = new CompletableFuture<>();
        run(facts -> {
            Placement known = facts.admitter().renew(job.request());
            if (known != null) {
                reply.complete(known.heldFor(0));
            } else {
                facts.holder().add(facts.admitter().read(job), reply);
            }
        });
        reply.whenComplete((placement, failure) -> {
            if (reply.isCancelled()) {
                run(facts -> {
                    HeldJob held = facts.holder().findOwn(job.id());
                    if (held != null && !held.wanted()) {
                        facts.holder().drop(held, "was given up");
                    }
                });
            }
        });
        return reply;
    }

    private ReceivedJob receive(TrackedJob request, Caller caller) {
        String id = request.id() != null ? request.id() : idPrefix + madeIds.getAndIncrement();
        return current.receive(request, id, caller);
    }

    private static String id(TrackedJob named) {
        return requireNonNull(named.id());
    }

    /** Returns false if the job is neither in flight nor held: the completion is a repeat, is late, or is early. */
    public boolean complete(Completion completion) {
        return call(facts -> {
            fleet.publish(() -> new FleetEvent.Completed(completion));
            return ended(facts, completion);
        });
    }

    private static boolean ended(Guarded facts, Completion completion) {
        HeldJob held = facts.holder().findOwn(completion.id());
        if (held != null) {
            facts.holder().drop(held, "was reported to have ended while it was held");
            return true;
        }
        return facts.admitter().ended(completion) || facts.ledger().held.find(completion.id()) != null;
    }

    /** Stops counting a job that stays in flight but keeps no worker, as a WebSocket does. */
    public void setAside(String id) {
        run(facts -> {
            InFlightJob job = facts.ledger().setAside(id);
            double now = facts.ledger().now();
            if (job != null) {
                fleet.publish(() -> job.event(now));
            }
        });
    }

    /** The jobs that the servers whose limits are known take at once. */
    public int places() {
        return call(facts -> facts.admitter().snapshot.farm().places());
    }

    /** Takes in an event from another instance. */
    public void receive(String instance, FleetEvent event) {
        if (event instanceof FleetEvent.Snapshot snapshot) {
            reconcile(instance, snapshot);
        }
        run(facts -> {
            if (event instanceof FleetEvent.Admitted admitted) {
                facts.remote().admitted(instance, admitted);
            } else if (event instanceof FleetEvent.Completed completed) {
                ended(facts, completed.completion());
            } else if (event instanceof FleetEvent.Held held) {
                facts.remote().held(instance, held);
            } else if (event instanceof FleetEvent.Gone gone) {
                facts.remote().gone(gone.id());
            } else if (event instanceof FleetEvent.Drain drain) {
                facts.admitter().drain(drain);
            } else if (event instanceof FleetEvent.Trial trial) {
                facts.ledger().begin(trial);
            }
        });
    }

    /** Makes that instance's jobs here those of its snapshot. */
    private void reconcile(String instance, FleetEvent.Snapshot snapshot) {
        Set<String> unlisted = new HashSet<>(ids(instance));
        snapshot.inFlight().forEach(event -> unlisted.remove(id(event.job())));
        snapshot.held().forEach(event -> unlisted.remove(id(event.job())));
        lock.forEach(snapshot.drains(), (facts, drain) -> facts.admitter().drain(drain));
        lock.forEach(List.copyOf(unlisted), (facts, id) -> facts.remote().gone(id));
        lock.forEach(
                snapshot.inFlight(),
                (facts, event) -> ifItFits(() -> facts.remote().listed(instance, event)));
        lock.forEach(
                snapshot.held(), (facts, event) -> ifItFits(() -> facts.remote().held(instance, event)));
    }

    private static void ifItFits(Runnable entry) {
        try {
            entry.run();
        } catch (InvalidInputException ignored) {
            // The instances define the system differently, which the job's own event has shown. The others still count.
        }
    }

    private List<String> ids(String instance) {
        return lock.call(facts -> facts.remote().all()).stream()
                .filter(job -> instance.equals(job.instance()))
                .map(ArrivedJob::id)
                .toList();
    }

    /** Tells the other instances of all its own jobs. */
    public void publishSnapshot() {
        run(facts -> facts.remote().publishSnapshot());
    }

    /** Stops counting on the events of an instance that has died or cannot be reached. */
    public void outOfReach(String instance) {
        lock.forEach(ids(instance), (facts, id) -> facts.remote().orphaned(id));
        lock.settle();
    }

    /** What it has learned, or null if that is nothing. */
    public synchronized @Nullable SavedEstimates save() {
        return reviewer.learner.save();
    }

    /** Starts from what was learned before a restart. */
    public void restore(SavedEstimates saved) {
        reviewing(learning -> learning.learner.restore(saved));
        review();
    }

    public List<FleetEvent.Drain> drains() {
        return call(facts -> facts.ledger().drains.all());
    }

    /** A drained server gets no new jobs, and finishes those that it has. */
    public LiveState drain(String server, boolean drained, long epochMillis) {
        run(facts -> {
            Revision revision = facts.admitter().snapshot.revision();
            int found = revision.position(server);
            String id = revision.system
                    .server(found >= 0 ? found : revision.system.index().of("server", server))
                    .id();
            FleetEvent.Drain drain = facts.ledger().drains.next(id, drained, epochMillis);
            facts.admitter().drain(drain);
            fleet.publish(() -> drain);
        });
        return state();
    }

    public LiveState state() {
        return state(true);
    }

    /**
     * It reflects every call that has returned.
     *
     * @param withClasses whether to list the classes, which takes most of the time
     */
    public LiveState state(boolean withClasses) {
        run(facts -> {});
        review();
        try {
            synchronized (this) {
                return LiveState.of(reviewer, lock, fleet.status(), withClasses);
            }
        } finally {
            lock.settle();
        }
    }

    /** Its last minutes. */
    public Activity activity() {
        review();
        synchronized (this) {
            Learner learner = reviewer.learner;
            return learner.activity.read(environment.clock().getAsDouble(), learner.words::shown);
        }
    }

    private void run(Consumer<Guarded> step) {
        call(facts -> {
            step.accept(facts);
            return true;
        });
    }

    /**
     * Takes one step under the lock, releases the held jobs that can go after it, and asks for a review that is due.
     */
    private <T> T call(Function<Guarded, T> step) {
        try {
            return lock.call(facts -> {
                T result = step.apply(facts);
                behind = facts.admitter().waitingObservations() > MOST_OBSERVATIONS;
                if (facts.admitter().urgent || facts.ledger().now() >= nextReview) {
                    nextReview = Double.NEGATIVE_INFINITY;
                }
                return result;
            });
        } finally {
            lock.settle();
            if (behind) {
                review();
            } else if (nextReview == Double.NEGATIVE_INFINITY && !reviewAsked.getAndSet(true)) {
                environment.learning().execute(this::review);
            }
        }
    }

    private void review() {
        reviewing(learning -> {
            nextReview = environment.clock().getAsDouble() + REVIEW;
            behind = false;
            reviewAsked.set(false);
            learning.review(lock);
        });
    }

    /** Takes a step outside the lock, and then releases the held jobs that can go after it. */
    private void reviewing(Consumer<Reviewer> step) {
        try {
            synchronized (this) {
                step.accept(reviewer);
            }
        } finally {
            lock.settle();
        }
    }
}
