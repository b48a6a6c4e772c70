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
import io.usher.policy.ReleaseOrder;
import java.util.function.IntUnaryOperator;

/** The one check of whether a server may take a job, held or not. It is made for one job, at one moment. */
public final class Admission {
    /** A server that has exactly its share must not miss it by a rounding error. */
    private static final double ROUNDING = 1e-9;

    /** A trial queues at least this many jobs at a server, which fills a batch or passes a threshold for growing. */
    private static final int TRIAL_JOBS = 8;

    /** A lane is for jobs of under half of what the others have left. {@link #hasLane} says why. */
    private static final double LANE = 2;

    /** Sizes are uncertain, so a job is sent this many round trips before a worker is expected to be free. */
    private static final double LEAD = 4;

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

    /** The same for each server that the job may name, with no weights. */
    private final double even;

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
        double listedJobs = others;
        int listedServers = 0;
        for (int i = 0; i < farm.up().size(); i++) {
            ServerEstimate server = farm.up().get(i);
            int count = server.backend().queue().count();
            jobs += count;
            weights += weight(server);
            listedJobs += listed(server) ? count : 0;
            listedServers += listed(server) ? 1 : 0;
            if (server.status() == BackendStatus.UP && listed(server)) {
                fewest = Math.min(fewest, count);
            }
        }
        level = jobs / weights;
        even = listedJobs / listedServers;
    }

    /** @param canWait whether the job can be held, and so keeps to the server's limit */
    public boolean mayTake(ServerEstimate server, boolean canWait) {
        return listed(server)
                && (server.status().available() || !farm.anyHealthy())
                && withinRamp(server)
                && (!canWait || hasRoom(server) || hasLane(server));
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
    boolean hasRoom(ServerEstimate server) {
        int count = count(server);
        if (!server.limited()) {
            return withinShare(server) || count < farm.workersOf(server);
        }
        // Where jobs share, models are rough. Servers whose limits differ by chance must still get like numbers.
        boolean underLimit = count < limit(server)
                && (!learnedLimit(server) || server.belief().inOrder() || count <= even);
        if (underLimit || (learnedLimit(server) && mayQueue(server, count))) {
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

    private int limit(ServerEstimate server) {
        return ledger.inLowerTrial() && learnedLimit(server) && server.belief().mayBeLower()
                ? server.limit() / 2
                : server.limit();
    }

    /**
     * Whether the job may start past the limit of a server whose jobs share. Beside a job with r of its work left, one
     * of size s adds 2s of delay to the two, and behind it r. So only jobs with under 2s left count against it.
     */
    private boolean hasLane(ServerEstimate server) {
        BackendQueue queue = server.backend().queue();
        if (!opensLane(server)
                || count(server) > even
                || count(server) >= server.fullAt()
                || (server.belief().confirmed()
                        && count(server) >= server.model().workers())) {
            return false;
        }
        double longest = LANE * server.serviceTime(job) / job.holdingCost(server.index());
        int ahead = count(server) - queue.count();
        for (InFlightJob other : queue.serving()) {
            // A declared limit may be that of the workers, so only a job that was expected to be long opens its lane.
            double left = server.model().shares() ? other.remaining() : other.terms.estimate() - other.service();
            ahead += left > longest * other.terms.holdingCost() ? 0 : 1;
        }
        return ahead + queue.count() - queue.serving().size() < limit(server);
    }

    /** A limit that is declared below the workers is that of the cores. With the default of one, it may be. */
    boolean opensLane(ServerEstimate server) {
        return server.limited()
                && (server.model().shares()
                        || (learn
                                && server.server().limit() != null
                                && (server.server().workers() == 1
                                        || server.server().workers() > server.limit())));
    }

    public boolean anyLane() {
        return farm.up().stream().anyMatch(this::opensLane);
    }

    /**
     * Whether the job may wait at a server that is at its learned limit: if a worker will be free by the time that it
     * gets there, or in a trial. Neither puts it behind much work, so that few jobs are stuck behind a long one.
     */
    private boolean mayQueue(ServerEstimate server, int count) {
        ReleaseOrder order = ledger.held.pressure().order();
        double share = order.newestFirst() ? 0 : ledger.trialShare() * level * weight(server) + 1;
        double most = Math.max(Math.max(2 * server.limit(), server.limit() + TRIAL_JOBS), share);
        BackendQueue queue = server.backend().queue();
        // A place that is left to another instance's job is in no backlog yet. In a flood, early jobs save little.
        double lead =
                count == queue.count() && !order.flood() ? LEAD * server.model().roundTrip() : 0;
        double tried = ledger.trialShare() < 1 ? most * farm.meanSize() / server.capacity() : Double.POSITIVE_INFINITY;
        double patience = ledger.inTrial() ? tried : lead;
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
