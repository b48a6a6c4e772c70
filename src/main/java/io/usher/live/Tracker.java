package io.usher.live;

import io.usher.live.activity.Activity;
import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.backend.InFlightJob;
import io.usher.live.backend.LeaseTable;
import io.usher.live.health.BackendStatus;
import io.usher.live.hold.HoldReplay;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.JobOrigin;
import io.usher.live.job.TrackedJob;
import io.usher.live.supervisor.PolicySupervisor;
import io.usher.live.supervisor.RecentJobs;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One tracked system. Deciding and reserving are one step under its lock, which is never held for a build, a replay or
 * a reply.
 */
public final class Tracker {
    /** The seconds between looks at the servers' health and the estimates, unless something calls for one sooner. */
    private static final double REVIEW = 0.02;

    /** Where completions get lost, a worker may idle until the next look, so looks come this often. */
    private static final double REVIEW_WITH_LOSSES = 0.002;

    private final TrackerEnvironment environment;
    private final Consumer<String> log;
    private final FleetLink fleet;
    private final RandomGenerator random;
    private final String idPrefix;
    private final BackendPool pool;
    private final LeaseTable leases = new LeaseTable();
    private final TrafficEstimates traffic = new TrafficEstimates();
    private final CompletionHandler completions;
    private final WaitingCallers callers = new WaitingCallers(id -> complete(Completion.aborted(id)));
    private JobAdmitter admitter;
    private JobHolder holder;
    private RemoteJobs remote;
    private long madeIds;
    private double now;
    private double nextReview;

    /** When the timer next goes off; infinite if it is not set. */
    private double alarm = Double.POSITIVE_INFINITY;

    /** @param log takes a sentence for each change of rule or of a server's status */
    public Tracker(
            SystemDefinition system,
            long revision,
            Policy policy,
            TrackerEnvironment environment,
            Consumer<String> log) {
        this(system, revision, policy, environment, FleetLink.NONE, log);
    }

    /** A tracker that tells other instances of its jobs. */
    public Tracker(
            SystemDefinition system,
            long revision,
            Policy policy,
            TrackerEnvironment environment,
            FleetLink fleet,
            Consumer<String> log) {
        this.fleet = fleet;
        this.environment = environment;
        this.log = log;
        random = environment.randoms().get();
        idPrefix = Long.toHexString(random.nextLong()) + "-";
        pool = new BackendPool(log);
        completions = new CompletionHandler(pool, traffic, environment.lease());
        now = environment.clock().getAsDouble();
        adopt(system, revision, policy);
    }

    private void adopt(SystemDefinition system, long revision, Policy policy) {
        pool.define(system, now, leases.admissions() > 0);
        leases.keepOnly(Set.copyOf(pool.all()));
        PolicySupervisor supervisor =
                new PolicySupervisor(system, policy, pool, traffic, environment.background(), log, random);
        admitter = new JobAdmitter(system, revision, supervisor, pool, leases, traffic, environment.lease(), fleet);
        holder = new JobHolder(admitter, pool, traffic, callers, environment.background(), fleet, log);
        remote = new RemoteJobs(admitter, holder, pool, leases, callers, fleet);
        review();
    }

    /**
     * Follows a new definition. The held jobs are kept, as are the jobs and the estimates of the servers that remain.
     */
    public void define(SystemDefinition system, long revision, Policy policy) {
        run(() -> {
            admitter.supervisor.stop();
            FleetEvent.Tuned order = holder.order();
            List<ArrivedJob> held = holder.handOver();
            adopt(system, revision, policy);
            holder.follow(order);
            held.forEach(job -> holder.takeOver(job, now));
        });
    }

    /** Releases every held job, holds no more, and ends the background work. Jobs can still be placed. */
    public void stop() {
        run(() -> {
            admitter.supervisor.stop();
            holder.stop();
        });
    }

    /**
     * Decides and reserves at once. A job that is already in flight keeps its server, and its lease is renewed.
     * @throws NoServerException if every eligible server is drained
     */
    public Placement place(TrackedJob request, Caller caller) {
        return call(() -> {
            String id = id(request);
            if (callers.find(id) != null) {
                holder.force(id, now);
            }
            Placement known = admitter.renew(id, request.lease(), now);
            return known != null ? known : admitter.placeAtOnce(admitter.reader.note(read(id, request, caller)), now);
        });
    }

    /**
     * Places a job when a worker is free for it, or at once if the system does not hold. Cancelling the reply drops the
     * job.
     */
    public CompletableFuture<Placement> placeWhenFree(TrackedJob request, Caller caller) {
        return call(() -> enqueue(read(id(request), request, caller), request));
    }

    /**
     * Places a job unless it would have to wait. Then nothing is noted of it, and the caller is to ask again with more
     * patience.
     */
    public Optional<Placement> placeIfFree(TrackedJob request, Caller caller) {
        return call(() -> {
            String id = id(request);
            Placement known = admitter.renew(id, request.lease(), now);
            if (known != null || callers.find(id) != null) {
                return Optional.ofNullable(known);
            }
            return Optional.ofNullable(holder.placeIfFree(read(id, request, caller), now))
                    .map(placement -> callers.waited(placement, 0));
        });
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback only tidies up after a caller that has left.
    private CompletableFuture<Placement> enqueue(ArrivedJob job, TrackedJob request) {
        Placement known = admitter.renew(job.id(), request.lease(), now);
        if (known != null) {
            return CompletableFuture.completedFuture(known.heldFor(0));
        }
        WaitingCallers.Waiter earlier = callers.find(job.id());
        if (earlier != null) {
            return earlier.reply().copy();
        }
        WaitingCallers.Waiter waiter = new WaitingCallers.Waiter(request, new CompletableFuture<>());
        callers.add(job.id(), waiter);
        holder.remove(job.id());
        holder.add(admitter.reader.note(job), now);
        waiter.reply().whenComplete((placement, failure) -> {
            if (failure instanceof CancellationException) {
                leave(job.id(), waiter);
            }
        });
        return waiter.reply();
    }

    private void leave(String id, WaitingCallers.Waiter waiter) {
        run(() -> {
            if (waiter.equals(callers.find(id))) {
                holder.drop(id, "was given up");
            }
        });
    }

    private String id(TrackedJob request) {
        return request.id() != null ? request.id() : idPrefix + madeIds++;
    }

    private ArrivedJob read(String id, TrackedJob request, Caller caller) {
        return admitter.reader.read(id, JobOrigin.here(request, caller), now);
    }

    /**
     * Returns false if the job is neither in flight nor held: the completion is a repeat, is late, or has come before
     * its job.
     */
    public boolean complete(Completion completion) {
        return call(() -> {
            fleet.publish(() -> new FleetEvent.Completed(completion));
            return ended(completion);
        });
    }

    private boolean ended(Completion completion) {
        if (callers.find(completion.id()) != null) {
            holder.drop(completion.id(), "was reported to have ended while it was held");
            return true;
        }
        InFlightJob job = leases.find(completion.id());
        if (fleet.status() != null && (job == null || job.arrived.origin().remote())) {
            leases.reported(completion.id(), now);
        }
        if (job == null) {
            InFlightJob expired = leases.unmatched(completion.id(), now);
            if (expired != null && admitter.system.learn()) {
                completions.endedLate(expired, completion, now);
            }
            return holder.find(completion.id()) != null;
        }
        BackendStatus before = job.backend.health().status();
        leases.release(job);
        completions.ended(job, completion, admitter.system.learn(), now);
        if (job.backend.health().status() != before) {
            review();
        }
        return true;
    }

    /** Takes in an event from another instance. */
    public void receive(String instance, FleetEvent event) {
        run(() -> {
            if (event instanceof FleetEvent.Admitted admitted) {
                remote.admitted(instance, admitted, now);
            } else if (event instanceof FleetEvent.Completed completed) {
                ended(completed.completion());
            } else if (event instanceof FleetEvent.Held held) {
                remote.held(instance, held, true, now);
            } else if (event instanceof FleetEvent.Tuned order) {
                holder.follow(order);
            } else if (event instanceof FleetEvent.Gone gone) {
                remote.gone(gone.id());
            } else if (event instanceof FleetEvent.Drain drain) {
                pool.drain(drain);
                review();
            } else if (event instanceof FleetEvent.Snapshot snapshot) {
                remote.reconcile(instance, snapshot, now);
                review();
            }
        });
    }

    /** Tells the other instances of all its own jobs. */
    public void publishSnapshot() {
        run(() -> fleet.publish(() -> remote.snapshot(now)));
    }

    /** Stops counting on the events of an instance that has died or cannot be reached. */
    public void outOfReach(String instance) {
        run(() -> remote.outOfReach(instance, now));
    }

    /** What it has learned, or null if that is nothing. */
    public synchronized @Nullable SavedEstimates save() {
        return traffic.sizes().samples() == 0
                ? null
                : new SavedEstimates(traffic.sizes().save(), pool.save());
    }

    /** Starts from what was learned before a restart. */
    public void restore(SavedEstimates saved) {
        run(() -> {
            if (admitter.system.learn()) {
                traffic.sizes().restore(saved.sizes());
                pool.restore(saved.servers());
                review();
            }
        });
    }

    public synchronized List<FleetEvent.Drain> drains() {
        return pool.drains().all();
    }

    /** A drained server gets no new jobs, and finishes those that it has. */
    public LiveState drain(String server, boolean drained, long epochMillis) {
        run(() -> {
            BackendState found = pool.find(server);
            BackendState backend = found != null
                    ? found
                    : pool.all().get(admitter.system.index().of("server", server));
            FleetEvent.Drain drain = pool.drains().next(backend.server().id(), drained, epochMillis);
            pool.drain(drain);
            fleet.publish(() -> drain);
            review();
        });
        return state();
    }

    public LiveState state() {
        return state(true);
    }

    /** @param withClasses whether to list the classes, which takes most of the time */
    public LiveState state(boolean withClasses) {
        return call(() -> {
            review();
            return LiveState.of(admitter, holder, pool, traffic, leases.expired(), fleet.status(), now, withClasses);
        });
    }

    /** Its last minutes. The jobs since the last call are replayed under least-connections, outside the lock. */
    public Activity activity() {
        List<Server> servers =
                call(() -> pool.up().stream().allMatch(backend -> backend.queues() && !backend.contended())
                        ? pool.up().stream().map(BackendState::measured).toList()
                        : List.of());
        RecentJobs.Sample sample = call(traffic.recent()::sample);
        if (!servers.isEmpty()) {
            double[] responses = new HoldReplay(sample.jobs(), servers, 0).responsesUnderLeastConnections();
            double[] arrivals = sample.jobs().stream()
                    .mapToDouble(job -> sample.start() + job.time())
                    .toArray();
            run(() -> traffic.activity().replayed(arrivals, responses));
        }
        return call(() -> traffic.activity().read(now));
    }

    private void run(Runnable step) {
        call(() -> {
            step.run();
            return true;
        });
    }

    /** Brings the tracker up to the clock, takes one step, and releases the held jobs that can go after it. */
    private <T> T call(Supplier<T> step) {
        try {
            synchronized (this) {
                now = Math.max(now, environment.clock().getAsDouble());
                pool.advance(now);
                leases.expire(now);
                if (now >= nextReview) {
                    review();
                }
                T result = step.get();
                holder.release(now);
                setAlarm(holder.pause(now));
                return result;
            }
        } finally {
            callers.sendReplies();
        }
    }

    private void setAlarm(double seconds) {
        double due = now + seconds;
        if (due < alarm) {
            alarm = due;
            environment
                    .timer()
                    .after(seconds, () -> run(() -> alarm = alarm == due ? Double.POSITIVE_INFINITY : alarm));
        }
    }

    private void review() {
        nextReview = now + (pool.losesCompletions() ? REVIEW_WITH_LOSSES : REVIEW);
        if (admitter.system.learn()) {
            traffic.sizes()
                    .publish(pool.all().stream()
                            .map(BackendState::speedEstimator)
                            .toList());
        }
        pool.review(now);
        admitter.supervisor.review(now, holder.held());
        holder.review(now);
        traffic.activity().held(holder.held(), now);
    }
}
