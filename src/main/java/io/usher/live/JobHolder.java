package io.usher.live;

import io.usher.live.decision.Admission;
import io.usher.live.decision.Choice;
import io.usher.live.decision.ReleaseRule;
import io.usher.live.decision.RemoteClaims;
import io.usher.live.decision.ServerPicker;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.Placement;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.HeldJob;
import io.usher.live.ledger.HoldQueue;
import io.usher.live.ledger.Ledger;
import io.usher.model.system.HoldSettings;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Holds the jobs that can wait, and releases each when a worker is free for it. It runs under the lock. */
final class JobHolder {
    /** Held jobs are looked at this many times in a mean service time, for what changes without an event. */
    private static final double LOOKS_PER_JOB = 10;

    /** A timer is no more exact than this many seconds. */
    private static final double LEAST_PAUSE = 0.002;

    /** A job is tried for a lane if it has under this part of the size of one that found none. */
    private static final double SHORTER = 0.8;

    /** The mean wait is over this many jobs, which is some seconds of traffic. */
    private static final double MEMORY = 500;

    private final Ledger ledger;
    private final HoldQueue queue;
    private final JobAdmitter admitter;
    private final JobRefuser refuser;
    private final FleetLink fleet;
    private final Consumer<Runnable> replies;
    private final Consumer<Completion> unwanted;
    private final RemoteClaims claims = new RemoteClaims();
    private boolean stopped;
    private long released;
    private double meanWait;

    /**
     * @param replies runs each reply once the lock is let go, since a reply runs its caller's code
     * @param unwanted ends a job that was released to callers who had all just left
     */
    JobHolder(
            Ledger ledger,
            JobAdmitter admitter,
            JobRefuser refuser,
            FleetLink fleet,
            Consumer<Runnable> replies,
            Consumer<Completion> unwanted) {
        this.ledger = ledger;
        this.admitter = admitter;
        this.refuser = refuser;
        this.fleet = fleet;
        this.replies = replies;
        this.unwanted = unwanted;
        queue = ledger.held;
    }

    /** Holds no job from now on, and lets go of those that are held. */
    void stop() {
        stopped = true;
    }

    double meanWait() {
        return meanWait;
    }

    /** Null while no job is to be held. */
    private @Nullable HoldSettings settings() {
        return stopped || !admitter.snapshot.holding()
                ? null
                : admitter.snapshot.revision().system.hold();
    }

    /** Holding serves nothing if the job needs no worker, has ended already, has no server, or is a probe. */
    private boolean mayHold(ArrivedJob job, Admission admission) {
        HoldSettings settings = settings();
        return settings != null
                && (queue.size() < settings.maxJobs() || job.refusable())
                && !job.size().idle()
                && !admitter.endedEarly(job)
                && !probes(job, admission)
                && admission.anyMayTake();
    }

    /**
     * A job that cannot finish in time on a server that is out is no probe of it. A fault may have lowered that
     * server's measured speed, so the better of its two speeds counts.
     */
    private static boolean probes(ArrivedJob job, Admission admission) {
        ServerEstimate server = ServerPicker.probed(admission, job.size());
        if (server == null) {
            return false;
        }
        double service = Math.min(server.serviceTime(admission.job), admission.job.serviceTime(server.index()));
        return size(job) == 0 || service <= job.patience();
    }

    private static double size(ArrivedJob job) {
        return job.size().known() ? job.size().work() : 0;
    }

    /** Places a job that need not wait. Otherwise it returns null, and has changed nothing. */
    @Nullable
    Placement placeIfFree(ArrivedJob job) {
        Admission admission = admitter.admission(job);
        if (!mayHold(job, admission)) {
            return waited(admitter.placeAtOnce(admitter.note(job), admission), 0);
        }
        HeldJob held = queue.ranked(new HeldJob(job, size(job)));
        // Long jobs that are held only to keep a worker for short ones are not ahead of this one.
        boolean deferring = defersLongJobs(held.isLong() ? 1 : 0);
        if ((deferring && held.isLong()) || queue.size() > (deferring ? queue.longJobs() : 0)) {
            // It may still take a lane, but only as one of the queue.
            return null;
        }
        Choice choice =
                refuser.check(held, admission, rule(admission).decide(queue.holdingCosts(), admitter.explained(job)));
        return choice == null ? null : waited(admitter.admit(admitter.note(job), admission.job, choice), 0);
    }

    private ReleaseRule rule(Admission admission) {
        return new ReleaseRule(admitter.snapshot.revision().system, admission);
    }

    private boolean defersLongJobs(int more) {
        return queue.pressure().order().defers(queue.longJobs() + more)
                && ReleaseRule.defersLongJobs(admitter.snapshot.farm(), queue);
    }

    /** Takes a job whose caller waits for this reply. If the job is held here already, the caller joins the others. */
    void add(ArrivedJob job, CompletableFuture<Placement> reply) {
        HeldJob known = findOwn(job.id());
        if (known != null) {
            known.addCaller(reply);
            return;
        }
        queue.removeRemote(job.id());
        Admission admission = admitter.admission(job);
        boolean holds = mayHold(job, admission);
        HeldJob held = new HeldJob(admitter.note(job), size(job));
        held.addCaller(reply);
        queue.add(held);
        if (holds) {
            fleet.publish(() -> held.event(job.time()));
        } else {
            answer(held, () -> admitter.placeAtOnce(job, admission));
        }
    }

    /** The job with this id, if its callers wait at this instance. */
    @Nullable
    HeldJob findOwn(String id) {
        HeldJob job = queue.find(id);
        return job == null || job.arrived.remote() ? null : job;
    }

    /** Places a held job whatever the limits say. */
    void placeAtOnce(HeldJob job) {
        answer(job, () -> admitter.placeAtOnce(job.arrived));
    }

    /** Takes out a job that is no longer wanted. */
    void drop(HeldJob job, String why) {
        answer(job, () -> {
            admitter.givenUp(job.arrived);
            throw new InvalidInputException(
                    "id", MessageText.quote(job.arrived.id()) + " " + why, "Send the job again if it is still wanted");
        });
    }

    /** Takes a job out of the queue, and answers its callers with its placement or with whatever prevents one. */
    void answer(HeldJob job, Supplier<Placement> place) {
        List<CompletableFuture<Placement>> callers = queue.remove(job);
        try {
            Placement placement = waited(place.get(), ledger.now() - job.arrived.time());
            replies.accept(() -> {
                if (callers.stream()
                                .filter(caller -> caller.complete(placement))
                                .count()
                        == 0) {
                    unwanted.accept(Completion.aborted(placement.id()));
                }
            });
        } catch (RuntimeException failure) {
            replies.accept(() -> callers.forEach(caller -> caller.completeExceptionally(failure)));
            ledger.recentIds.ended(job.arrived.id());
            fleet.publish(() -> new FleetEvent.Gone(job.arrived.id()));
        }
    }

    private Placement waited(Placement placement, double held) {
        meanWait += (held - meanWait) / Math.min(MEMORY, (double) ++released);
        return placement.heldFor(held);
    }

    /** Takes out one job that has waited for too long or that a worker is free for, and tells whether there was one. */
    boolean releaseOne() {
        claims.startRound(ledger.backends().size());
        HeldJob oldest = queue.oldestOwn();
        if (oldest == null) {
            return false;
        }
        HoldSettings settings = settings();
        if (settings == null || ledger.now() >= oldest.arrived.time() + settings.max()) {
            placeAtOnce(oldest);
            return true;
        }
        // Jobs that find the queue full keep the servers past their limits, so a full queue would never move.
        HeldJob first = queue.inOrder().get(0);
        if (queue.size() >= settings.maxJobs()
                && admitter.snapshot.revision().system.learn()
                && !first.arrived.refusable()
                && !first.arrived.remote()) {
            placeAtOnce(first);
            return true;
        }
        JobRefuser.Refused refused = refuser.next(settings.maxJobs());
        if (refused != null) {
            answer(refused.job(), () -> refuser.refuse(refused));
            return true;
        }
        boolean deferring = defersLongJobs(0);
        // A job that waits keeps waiting those behind it that may take the same servers, unless they may find a lane.
        Map<@Nullable List<String>, Double> waiting = new HashMap<>();
        for (HeldJob job : queue.inOrder()) {
            Double shortest = waiting.get(job.arrived.request().eligible());
            if (!(deferring && job.isLong()) && (shortest == null || job.size / job.arrived.holdingCost() < shortest)) {
                if (offer(job, waiting)) {
                    return true;
                }
                if (!queue.anyRestricted() && waiting.getOrDefault(null, 1.0) == 0) {
                    break;
                }
            }
        }
        return false;
    }

    /** Gives a job its turn, and tells whether it has left the queue. Another instance's job only claims its place. */
    private boolean offer(HeldJob job, Map<@Nullable List<String>, Double> waiting) {
        Admission admission = admissionOrNull(job);
        if (admission == null || !admission.anyMayTake()) {
            // Waiting cannot help it. Its callers get what a new job would, and another instance sees to its own.
            if (!job.arrived.remote()) {
                placeAtOnce(job);
            }
            return !job.arrived.remote();
        }
        double othersCost = Math.max(0, queue.holdingCosts() - job.arrived.holdingCost());
        Choice choice = rule(admission).decide(othersCost, admitter.explained(job.arrived));
        if (choice == null) {
            waiting.put(
                    job.arrived.request().eligible(),
                    admission.anyLane() ? SHORTER * job.size / job.arrived.holdingCost() : 0);
        } else if (job.arrived.remote()) {
            claims.claim(job.arrived.id(), choice.decision().server(), ledger.now());
        } else {
            Choice checked = refuser.check(job, admission, choice);
            if (checked != null) {
                answer(job, () -> admitter.admit(job.arrived, admission.job, checked));
                return true;
            }
        }
        return false;
    }

    /** Null if the job came under another revision, and is not valid under this one. */
    private @Nullable Admission admissionOrNull(HeldJob job) {
        try {
            return admitter.admission(job.arrived, queue.size() - 1, claims::at);
        } catch (InvalidInputException underThisRevision) {
            return null;
        }
    }

    /** The seconds until the held jobs should next be looked at; infinite if no caller waits here. */
    double pause() {
        HeldJob oldest = queue.oldestOwn();
        HoldSettings settings = settings();
        if (oldest == null || settings == null) {
            return oldest == null ? Double.POSITIVE_INFINITY : LEAST_PAUSE;
        }
        double look = admitter.snapshot.farm().meanServiceTime() / LOOKS_PER_JOB;
        double pause = look > 0 && claims.count() == 0 ? look : RemoteClaims.PATIENCE;
        pause = Math.min(pause, refuser.pause());
        return Math.max(LEAST_PAUSE, Math.min(pause, oldest.arrived.time() + settings.max() - ledger.now()));
    }
}
