package io.usher.live.estimate;

import io.usher.model.validation.Limits;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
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

    /**
     * A server that ends more jobs a second than this is updated only after each pause of this many seconds. An update
     * takes about a millisecond, and one in every review would take a twentieth of a core for each such server.
     */
    private static final double BUSY_RATE = 1000;

    private static final double BUSY_PAUSE = 0.2;

    /** A site has only a few routes that stream, and one is tested in each update. */
    private static final int MOST_SUSPECTS = 8;

    private final RecentVisits visits = new RecentVisits();

    /** The classes that wait for their turn to be tested. */
    private final Set<String> suspects = new LinkedHashSet<>();

    private Workers estimate;
    private int interval = FIRST_INTERVAL;
    private int sinceUpdate;

    /** The visits for which fewer workers than are confirmed have been likelier, without a break. */
    private int seenFewer;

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

    /** What is believed of the classes whose jobs may keep no worker. */
    public interface IdleClasses {
        boolean idle(String jobClass);

        /** Takes clear evidence that the jobs of a class do or do not lie idle. */
        void found(String jobClass, boolean idle);
    }

    /**
     * Adds a job that was served. One that ended out of turn brings the next update forward.
     *
     * @param guessed whether a guess at this visit has been added already
     */
    public void add(Visit visit, boolean outOfTurn, boolean guessed) {
        if (!guessed || !visits.correct(visit)) {
            visits.add(visit, window());
        }
        interval = outOfTurn ? Math.min(interval, window() / 30) : interval;
        sinceUpdate++;
    }

    /** Has a later update test whether the jobs of this class keep a worker. */
    public void suspect(String jobClass) {
        if (suspects.size() < MOST_SUSPECTS) {
            suspects.add(jobClass);
        }
    }

    /** @param elapsed the seconds since the last update */
    public boolean updateDue(double elapsed) {
        return sinceUpdate >= interval && (elapsed >= BUSY_PAUSE || sinceUpdate <= BUSY_RATE * elapsed);
    }

    private int window() {
        return Math.max(LEAST_VISITS, Math.min(MOST_VISITS, VISITS_PER_WORKER * estimate.count()));
    }

    /**
     * @param present the jobs that are still at the server
     * @param missing those whose completions are taken to be lost, although they may still be at work
     * @param urgent whether refusals or fair shares wait for a limit
     */
    public void update(List<Visit> present, List<Visit> missing, IdleClasses classes, boolean urgent) {
        int workers = estimate.count();
        boolean confirmed = estimate.confirmed();
        int added = sinceUpdate;
        sinceUpdate = 0;
        interval = Math.min(window() / 3, interval + interval / 4);
        List<Visit> ended = visits.list();
        // A job has no bearing on those that came before it.
        double latest = ended.stream().mapToDouble(Visit::admitted).max().orElse(0);
        List<Visit> all = Stream.concat(ended.stream(), present.stream().filter(visit -> visit.admitted() <= latest))
                .toList();
        suspects.stream().findFirst().ifPresent(suspect -> {
            suspects.remove(suspect);
            test(suspect, all, classes);
        });
        WorkerLikelihood likelihood = new WorkerLikelihood(working(all, classes));
        int likeliest = likelihood.likeliest();
        double best = likelihood.score(likeliest);
        boolean more = likeliest > workers;
        boolean refuted = confirmed
                && refutes(likelihood, more)
                && refutes(new WorkerLikelihood(working(benefitOfDoubt(all, missing, more), classes)), more);
        // Any job that is not seen makes a server seem to have one worker less, so a count falls only after a window.
        seenFewer = refuted && !more ? seenFewer + added : 0;
        if (!confirmed || (refuted && (more || seenFewer > window()))) {
            seenFewer = 0;
            // Equal jobs end in order without a queue too, so a score alone confirms only a server that surely has one.
            boolean queues = confirmed || (urgent && likelihood.swamped());
            confirmed = likelihood.confirms(likeliest) || (queues && likelihood.overwhelms(likeliest));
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

    /** Whether these visits clearly show more workers than are confirmed, or else fewer. */
    private boolean refutes(WorkerLikelihood likelihood, boolean more) {
        int likeliest = likelihood.likeliest();
        return (likeliest > estimate.count()) == more
                && likelihood.score(estimate.count()) < likelihood.score(likeliest) - REFUTED;
    }

    /**
     * The visits as they best suit the confirmed count. A job that is not reported may be at work, or may never have
     * reached the server. So none counts towards more workers, and all count against fewer.
     */
    private static List<Visit> benefitOfDoubt(List<Visit> all, List<Visit> missing, boolean more) {
        Set<Double> guessed = missing.stream().map(Visit::admitted).collect(Collectors.toSet());
        Stream<Visit> others = all.stream().filter(visit -> !guessed.contains(visit.admitted()));
        return (more ? others.filter(visit -> Double.isFinite(visit.ended())) : Stream.concat(others, missing.stream()))
                .toList();
    }

    /** Tells whether a class lies idle, if the other visits are clearly better explained with or without it. */
    private static void test(String suspect, List<Visit> all, IdleClasses classes) {
        List<Visit> others = working(all, classes).stream()
                .filter(visit -> !visit.jobClass().equals(suspect))
                .toList();
        Stream<Visit> own =
                all.stream().filter(visit -> visit.jobClass().equals(suspect)).map(Visit::asNoEvidence);
        double lead = bestScore(others)
                - bestScore(Stream.concat(others.stream(), own).toList());
        if (Math.abs(lead) > REFUTED) {
            classes.found(suspect, lead > 0);
        }
    }

    private static double bestScore(List<Visit> visits) {
        WorkerLikelihood likelihood = new WorkerLikelihood(visits);
        return likelihood.score(likelihood.likeliest());
    }

    private static List<Visit> working(List<Visit> all, IdleClasses classes) {
        Map<String, Boolean> idle = new HashMap<>();
        return all.stream()
                .filter(visit -> !idle.computeIfAbsent(visit.jobClass(), classes::idle))
                .toList();
    }
}
