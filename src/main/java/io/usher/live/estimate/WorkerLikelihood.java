package io.usher.live.estimate;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import org.hipparchus.util.KthSelector;

/**
 * Says how well each number of workers explains the visits to a first-come-first-served server.
 *
 * <p>With c workers, a job starts when fewer than c older jobs are left, which gives its service time. Under the true
 * c, those times are spread around the expected sizes in the same way whether or not a job had to wait. Under too few,
 * jobs end before they could have started. Under too many, waiting passes for service. The score of c is the
 * log-likelihood of the service times under a bell-shaped law that is fitted to their logs.
 */
public final class WorkerLikelihood {
    /** Jobs that are admitted closer together than this, in seconds, may reach their server in either order. */
    public static final double RACE = 0.002;

    /** Jobs that slow each other down by more than this share something, such as cores. */
    static final double CONTENDED = 1.25;

    /**
     * A limit is confirmed when it is e¹² times as likely as none. The test is repeated often, so it must be strict.
     */
    private static final double CONFIRMING_SCORE = 12;

    /** A server that shares its cores looks a little like a queue whenever it is swamped, so it takes more. */
    private static final double CONFIRMING_SCORE_IF_CONTENDED = 40;

    /**
     * A server that is never idle has no jobs to bear out those that waited. Its queue then shows in a score that no
     * server without one reaches.
     */
    private static final double OVERWHELMING_SCORE = 40;

    private static final double OVERWHELMING_PER_VISIT = 0.1;

    /** The share of jobs that may end out of turn on a server that does queue, such as through a late report. */
    private static final double OUT_OF_TURN = 0.01;

    /** Timing through a proxy is no better than this, so a narrower fit would be a fit to noise. */
    private static final double LEAST_SPREAD = 0.05;

    /** Waiting jobs may seem this much shorter than the others, in the log, and this many standard errors more. */
    private static final double SHORTFALL = 0.1;

    private static final double STANDARD_ERRORS = 2.5;

    /**
     * If jobs slow each other down more than this, the server shares its cores among them and has no limit to speak of.
     */
    private static final double MOST_CONTENTION = 2.2;

    /**
     * Even lognormal sizes with σ = 2 have their 90th percentile within 3.5 of their 33rd, in the log. Past this, the
     * times are not sizes.
     */
    private static final double CLUMPED = 4.5;

    /**
     * A job that seems this many spreads shorter than usual, and far shorter than any whole stay, did not wait.
     * It ran beside the job before it, as in a batch.
     */
    private static final double TOO_SHORT = 5;

    /** A mean of fewer jobs is not compared with another. */
    private static final int LEAST_JOBS = 5;

    /** A count is borne out only if the jobs that waited are within this factor of what they are compared with. */
    private static final double LARGEST_MISMATCH = 1.5;

    /** A server is swamped once a typical job stays for this many times its expected service. */
    private static final double SWAMPED = 10;

    /** These are the first six levels of a quicksort, which the quantiles of a fit share. */
    private static final int REMEMBERED_PIVOTS = 63;

    private final VisitSequence visits;

    /** The least log of a whole stay over its expected service time. Cache hits make it low. */
    private final double shortestStay;

    private final double unlimitedSpread;
    private final boolean swamped;
    private final Map<Integer, Double> scores = new HashMap<>();
    private final Map<Integer, Fit> fits = new HashMap<>();
    private final double[] unlimited;
    private final int mostAtOnce;

    public WorkerLikelihood(List<Visit> seen) {
        visits = new VisitSequence(seen);
        mostAtOnce = visits.mostAtOnce();
        shortestStay = seen.stream()
                .mapToDouble(visit -> Math.log(visit.ratio(visit.ended() - visit.admitted())))
                .filter(Double::isFinite)
                .min()
                .orElse(0);
        Fit fit = fit(mostAtOnce);
        unlimited = fit.densities;
        unlimitedSpread = fit.spread;
        swamped = 2 * Arrays.stream(fit.ratios).filter(ratio -> ratio > SWAMPED).count() > visits.size();
    }

    /**
     * The service times under some number of workers, and the law that is fitted to them.
     *
     * @param ratios each visit's service time over its expected one; not positive if it ended out of turn, and NaN if
     *     it is no evidence
     * @param densities of each service time, up to a common factor
     * @param clumped whether many of the times are next to nothing, as when jobs that ran side by side ended together
     * @param largest the ratio that one job in fifty passes, and the most that any counts as
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Fit(double[] ratios, double[] densities, double spread, double largest, boolean clumped) {}

    /** The log-likelihood of this many workers, less that of a server on which no job waits. */
    public double score(int workers) {
        return workers >= mostAtOnce ? 0 : scores.computeIfAbsent(workers, this::computeScore);
    }

    private double computeScore(int workers) {
        Fit fit = fit(workers);
        if (fit.clumped) {
            return -visits.size();
        }
        double[] densities = fit.densities;
        double sum = 0;
        for (int i = 0; i < visits.size(); i++) {
            sum += unlimited[i] > 0 ? Math.log(OUT_OF_TURN + (1 - OUT_OF_TURN) * densities[i] / unlimited[i]) : 0;
        }
        return sum;
    }

    /**
     * Whether the service times under this count are borne out. Jobs of equal size end in order on any server, as if it
     * had one worker. What gives that away is that the jobs which seem to have waited are then shorter than those which
     * did not or, with too few of those, than their estimates.
     */
    private boolean corroborated(int workers) {
        Fit fit = fit(workers);
        Level waited = level(fit, workers, mostAtOnce);
        Level direct = level(fit, 0, workers);
        if (Double.isNaN(direct.ratio)) {
            return Math.max(waited.ratio, 1 / waited.ratio) < LARGEST_MISMATCH;
        }
        double doubt =
                STANDARD_ERRORS * Math.min(fit.spread, unlimitedSpread) * Math.sqrt(1 / waited.jobs + 1 / direct.jobs);
        return direct.ratio / waited.ratio < Math.min(LARGEST_MISMATCH, Math.exp(SHORTFALL + doubt))
                && !(contention(fit, workers) > MOST_CONTENTION);
    }

    /**
     * How much longer jobs take when the server is at least half busy than when it is less so, beyond chance. It is 1
     * for workers that share nothing, and NaN if the visits do not tell.
     */
    public double contention(int workers) {
        return contention(fit(workers), workers);
    }

    private double contention(Fit fit, int workers) {
        Level quiet = level(fit, 0, workers / 2);
        Level busy = level(fit, workers / 2, mostAtOnce);
        return workers == 1
                ? 1
                : busy.ratio / quiet.ratio / Math.exp(fit.spread * Math.sqrt(1 / quiet.jobs + 1 / busy.jobs));
    }

    /** The mean of service time over expected time, for some number of jobs. It is NaN if they are too few. */
    private record Level(double ratio, double jobs) {}

    /** The level of the visits that found at least one number of jobs, and fewer than another. */
    private Level level(Fit fit, int from, int to) {
        double sum = 0;
        double jobs = 0;
        for (int i = 0; i < visits.size(); i++) {
            if (visits.found(i) >= from && visits.found(i) < to && fit.ratios[i] > 0) {
                sum += Math.min(fit.largest, fit.ratios[i]);
                jobs++;
            }
        }
        return new Level(jobs < LEAST_JOBS ? Double.NaN : sum / jobs, jobs);
    }

    /**
     * The number of workers with the highest score. It tries a geometric series, and then climbs from the best of
     * those.
     */
    public int likeliest() {
        int best = mostAtOnce;
        for (int workers = 1; workers < mostAtOnce; workers += Math.max(1, workers / 3)) {
            best = score(workers) > score(best) ? workers : best;
        }
        for (int step = best / 6 + 1; step > 0; ) {
            int next = score(best + step) > score(best)
                    ? best + step
                    : best > step && score(best - step) > score(best) ? best - step : best;
            step = next == best ? step / 2 : step;
            best = next;
        }
        return best;
    }

    /** Whether this count is borne out, and is likelier than no limit by more than chance. */
    public boolean confirms(int workers) {
        return score(workers) >= (contention(workers) > CONTENDED ? CONFIRMING_SCORE_IF_CONTENDED : CONFIRMING_SCORE)
                && corroborated(workers);
    }

    /** Whether most jobs stay far longer than their work takes, as when Usher starts in the middle of an overload. */
    boolean swamped() {
        return swamped;
    }

    /** Whether this count is so much likelier than no limit that it needs no jobs to bear it out. */
    public boolean overwhelms(int workers) {
        return score(workers) > OVERWHELMING_SCORE + OVERWHELMING_PER_VISIT * visits.size();
    }

    private Fit fit(int workers) {
        return fits.computeIfAbsent(Math.min(workers, mostAtOnce), this::computeFit);
    }

    private Fit computeFit(int workers) {
        double[] times = visits.serviceTimes(workers);
        double[] ratios = new double[times.length];
        double[] logs = new double[times.length];
        double[] densities = new double[times.length];
        double[] finite = new double[times.length];
        int count = 0;
        for (int i = 0; i < times.length; i++) {
            ratios[i] = visits.get(i).ratio(times[i]);
            logs[i] = Math.log(ratios[i]);
            if (Double.isFinite(logs[i])) {
                finite[count++] = logs[i];
            }
        }
        if (count == 0) {
            return new Fit(ratios, densities, 1, 1, false);
        }
        // Quantiles, and the heavy tails of Student's law with four degrees of freedom, keep odd jobs from deciding.
        IntToDoubleFunction sorted = ranked(Arrays.copyOf(finite, count));
        double median = sorted.applyAsDouble(count / 2);
        double spread =
                Math.max(LEAST_SPREAD, (sorted.applyAsDouble(count * 5 / 6) - sorted.applyAsDouble(count / 6)) / 2.2);
        double floor = Math.min(median - TOO_SHORT * spread, shortestStay - 1);
        for (int i = 0; i < times.length; i++) {
            double tail = 1 + (logs[i] - median) * (logs[i] - median) / (4 * spread * spread);
            densities[i] = logs[i] > floor
                    ? 1
                            / (tail
                                    * tail
                                    * Math.sqrt(tail)
                                    * spread
                                    * (times[i] + visits.get(i).timingError()))
                    : 0;
        }
        return new Fit(
                ratios,
                densities,
                spread,
                Math.exp(sorted.applyAsDouble((count - 1) * 49 / 50)),
                sorted.applyAsDouble(count * 9 / 10) - sorted.applyAsDouble(count / 3) > CLUMPED);
    }

    /** Gives the value of each rank, and sorts no more than that takes. */
    private static IntToDoubleFunction ranked(double[] values) {
        int[] pivots = new int[REMEMBERED_PIVOTS];
        Arrays.fill(pivots, -1);
        return rank -> new KthSelector().select(values, pivots, rank);
    }
}
