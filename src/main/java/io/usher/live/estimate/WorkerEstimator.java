package io.usher.live.estimate;

import io.usher.model.validation.Limits;
import java.util.List;
import java.util.stream.Stream;

/**
 * Learns how many jobs one server works on at once, from its latest visits. In doubt it errs high, since a limit that
 * is too low costs far more than one that is too high.
 */
public final class WorkerEstimator {

    /** A count whose score is within this of the best is plausible. One job out of turn costs 4.6. */
    private static final double PLAUSIBLE = 5;

    /** A confirmed count stands until it is this far behind, which takes two jobs out of turn. */
    private static final double REFUTED = 7;

    /**
     * Telling c workers from c + 1 takes visits in proportion to c. The largest window bounds the time of an update.
     */
    private static final int VISITS_PER_WORKER = 30;

    private static final int LEAST_VISITS = 150;
    private static final int MOST_VISITS = 1000;

    /** Updates come this many visits apart at first, and a quarter further apart each time that nothing changes. */
    private static final int FIRST_INTERVAL = 8;

    private final RecentVisits visits = new RecentVisits();
    private Workers estimate;
    private boolean lingerersIdle;
    private int interval = FIRST_INTERVAL;
    private int sinceUpdate;

    public WorkerEstimator(int declared) {
        estimate = new Workers(declared, false, false, false);
    }

    public Workers estimate() {
        return estimate;
    }

    /** Takes a count that was confirmed before a restart. It stands until the visits refute it. */
    public void restore(int count) {
        estimate = Workers.known(count);
    }

    /**
     * Adds a job that was served, and tells whether it kept no worker busy: it lingered, and the other jobs are better
     * explained without those that did. One that ended out of turn brings the next update forward.
     */
    public boolean add(Visit visit, boolean outOfTurn) {
        visits.add(visit, window());
        interval = outOfTurn ? Math.min(interval, window() / 30) : interval;
        sinceUpdate++;
        return visit.lingered() && lingerersIdle;
    }

    public boolean updateDue() {
        return sinceUpdate >= interval;
    }

    private int window() {
        return Math.max(LEAST_VISITS, Math.min(MOST_VISITS, VISITS_PER_WORKER * estimate.count()));
    }

    /**
     * @param present the jobs that are still at the server
     * @param hidden how many more may be there, each of which would make it seem to have one worker less
     */
    public void update(List<Visit> present, int hidden) {
        int workers = estimate.count();
        boolean confirmed = estimate.confirmed();
        sinceUpdate = 0;
        interval = Math.min(window() / 3, interval + interval / 4);
        WorkerLikelihood likelihood = likelihood(
                Stream.concat(visits.list().stream(), present.stream()).toList());
        int likeliest = likelihood.likeliest();
        double best = likelihood.score(likeliest);
        boolean explained = likeliest < workers && likeliest + hidden >= workers;
        if (!confirmed || (likelihood.score(workers) < best - REFUTED && !explained)) {
            confirmed = likelihood.confirms(likeliest);
            // A confirmed count is the highest that is plausible. Any other is the least that there must be.
            int step = confirmed ? 1 : -1;
            int count = likeliest;
            while (count + step >= 1
                    && (confirmed || best < PLAUSIBLE)
                    && likelihood.score(count + step) >= best - PLAUSIBLE) {
                count += step;
            }
            count = Math.min(Limits.WORKERS, confirmed || best >= PLAUSIBLE ? count : Math.max(count, workers));
            interval = count == workers ? interval : Math.max(FIRST_INTERVAL, window() / 20);
            workers = count;
        }
        // Contention shows only in a window with both quiet and busy times, so it is taken back only on clear evidence.
        double contention = likelihood.contention(workers);
        boolean contended = estimate.contended() ? !(contention <= 1) : contention > WorkerLikelihood.CONTENDED;
        estimate = new Workers(workers, confirmed, !confirmed && best >= PLAUSIBLE, contended);
    }

    /**
     * Tries the visits with and without those that lingered, and keeps to whichever explains the others clearly better.
     */
    private WorkerLikelihood likelihood(List<Visit> all) {
        WorkerLikelihood with = new WorkerLikelihood(all);
        if (all.stream().noneMatch(Visit::lingered)) {
            return with;
        }
        WorkerLikelihood without = new WorkerLikelihood(
                all.stream().filter(visit -> !visit.lingered()).toList());
        double lead = without.score(without.likeliest()) - with.score(with.likeliest());
        lingerersIdle = lead > (lingerersIdle ? -REFUTED : REFUTED);
        return lingerersIdle ? without : with;
    }
}
