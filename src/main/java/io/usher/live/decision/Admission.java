package io.usher.live.decision;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.Losses;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.health.BackendStatus;
import io.usher.live.ledger.Backend;
import io.usher.live.ledger.BackendQueue;
import io.usher.live.ledger.InFlightJob;
import io.usher.live.ledger.Ledger;
import io.usher.model.state.Job;
import java.util.function.IntUnaryOperator;

/** The one check of whether a server may take a job, held or not. It is made for one job, at one moment. */
public final class Admission {
    /** A server that has exactly its share must not miss it by a rounding error. */
    private static final double ROUNDING = 1e-9;

    /** A trial queues at least this many jobs at a server, which fills a batch or passes a threshold for growing. */
    private static final int TRIAL_JOBS = 8;

    /** Under a long queue it gives a server this part of its share, in case its threshold is higher. */
    private static final double TRIAL_SHARE = 0.25;

    final Ledger ledger;
    final FarmEstimate farm;
    final boolean learn;
    public final Job job;

    /** The jobs that are held, beside this one. */
    final int others;

    private final IntUnaryOperator claimed;

    /** The fewest jobs on any server that is fully up and that the job may take. */
    int fewest = Integer.MAX_VALUE;

    /** The jobs that least-connections would give each unit of weight, if the held jobs were at the servers too. */
    private final double level;

    /** @param claimed by server, the places that are left to jobs which other instances hold */
    public Admission(Ledger ledger, FarmEstimate farm, boolean learn, Job job, int others, IntUnaryOperator claimed) {
        this.ledger = ledger;
        this.farm = farm;
        this.learn = learn;
        this.job = job;
        this.others = others;
        this.claimed = claimed;
        double jobs = others;
        double weights = 0;
        for (int i = 0; i < farm.up().size(); i++) {
            ServerEstimate server = farm.up().get(i);
            int count = server.backend().queue().count();
            jobs += count;
            weights += weight(server);
            if (server.status() == BackendStatus.UP && listed(server)) {
                fewest = Math.min(fewest, count);
            }
        }
        level = jobs / weights;
    }

    /** @param canWait whether the job can be held, and so keeps to the server's limit */
    public boolean mayTake(ServerEstimate server, boolean canWait) {
        return listed(server) && server.status().available() && withinRamp(server) && (!canWait || hasRoom(server));
    }

    /** Whether any server would take the job if it had room. */
    public boolean anyMayTake() {
        return farm.up().stream().anyMatch(server -> mayTake(server, false));
    }

    /** Whether the job may name this server at all, however it fares. */
    boolean listed(ServerEstimate server) {
        return job.eligible(server.index()) && !server.backend().drained();
    }

    /** A server that ramps up is open whenever it has the fewest jobs, so that it never idles while others work. */
    private boolean withinRamp(ServerEstimate server) {
        Backend backend = server.backend();
        if (server.status() != BackendStatus.RAMPING || count(server) < fewest) {
            return true;
        }
        double jobs = (double) (ledger.admissions() + 1 - backend.lastTaken());
        return server.health().rampAllows(jobs * server.capacity() / farm.capacity(), ledger.now());
    }

    /**
     * A server with no limit takes what least-connections would give it. That soon shows its limit, and never sends it
     * the whole queue. One with an overdue job takes one more than its limit, which shows whether that job has gone.
     */
    private boolean hasRoom(ServerEstimate server) {
        int count = count(server);
        if (!server.limited()) {
            return withinShare(server) || count < farm.workersOf(server);
        }
        if (count < server.limit() || (learnedLimit(server) && mayQueue(server, count))) {
            return true;
        }
        double patience = learnedLimit(server) || farm.losses().common() ? 0 : Losses.LEAST_PATIENCE;
        for (InFlightJob late : server.backend().queue().overdue()) {
            if (count == server.limit() && late.service() >= patience && late.mayKeepNoWorker()) {
                return true;
            }
        }
        return false;
    }

    /**
     * Whether the job may wait at a server that is at its learned limit: if a worker will be free by the time that it
     * gets there, or in a trial. Neither puts it behind much work, so that few jobs are stuck behind a long one.
     */
    private boolean mayQueue(ServerEstimate server, int count) {
        double share = ledger.held.callersLeave() ? 0 : TRIAL_SHARE * level * weight(server);
        double most = Math.max(Math.max(2 * server.limit(), server.workers().count() + TRIAL_JOBS), share);
        BackendQueue queue = server.backend().queue();
        // A place that is left to another instance's job is in no backlog yet.
        boolean known = count == queue.count();
        // In a flood, early jobs save little, but can earn a higher limit that puts cheap jobs behind costly ones.
        double lead = known && ledger.held.pressure().floodOrder() == null
                ? server.gain().lead()
                : 0;
        double patience = ledger.inTrial() ? most * farm.meanSize() / server.capacity() : lead;
        return count + 1 <= most && patience > 0 && queue.backlog() < patience;
    }

    private boolean learnedLimit(ServerEstimate server) {
        return learn && server.limited() && server.server().limit() == null;
    }

    /** Whether it has no more jobs than least-connections would give it. */
    boolean withinShare(ServerEstimate server) {
        return count(server) <= level * weight(server) + ROUNDING;
    }

    /** Whether a server with this many jobs would have the fewest, if the held jobs were spread over the others. */
    boolean wouldHaveFewest(int jobs) {
        return jobs <= fewest + (double) others / farm.up().size();
    }

    private int count(ServerEstimate server) {
        return server.backend().queue().count() + claimed.applyAsInt(server.index());
    }

    /** What a server's jobs are divided by when it is compared with others. */
    double weight(ServerEstimate server) {
        return server.speed() * requireNonNullElse(server.server().limit(), farm.workersOf(server));
    }
}
