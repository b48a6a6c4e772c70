package io.usher.trace;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.trace.line.SkippedLineException;
import io.usher.trace.line.SkippedLineReport;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts the jobs of a file in order of time. */
final class ArrivalSorter {
    /** A job this many times further from the rest than they are from each other has a faulty time. */
    private static final double FAR = 1000;

    private static final int ENOUGH_JOBS = 20;

    private double previous = Double.NaN;
    private double tick = Double.POSITIVE_INFINITY;
    private int ties;

    /** Hears each job's time as its file's clock gave it. */
    void stamped(double time) {
        ties += time == previous ? 1 : 0;
        if (Math.abs(time - previous) > 0) {
            tick = Math.min(tick, Math.abs(time - previous));
        }
        previous = time;
    }

    /** @param spread null to leave it to {@code accessLog} */
    Trace order(
            double[] times,
            double[] sizes,
            JobDetail @Nullable [] details,
            @Nullable Boolean spread,
            boolean accessLog,
            SkippedLineReport skipped,
            List<String> notes) {
        boolean coarse = ties > times.length / 10 && tick < Double.POSITIVE_INFINITY;
        if (tick < Double.POSITIVE_INFINITY && requireNonNullElse(spread, accessLog && coarse)) {
            SplittableRandom random = new SplittableRandom(1);
            Arrays.setAll(times, job -> times[job] + tick * random.nextDouble());
            notes.add("The clock ticks every " + SignificantDigits.format(tick)
                    + " s, so each job is placed at random within its tick.");
        } else if (coarse) {
            notes.add(100L * ties / times.length + "% of the jobs have the time of the one before, and arrive with it."
                    + " If the clock is merely coarse, the spread option scatters them within its tick.");
        }
        long early = IntStream.range(1, times.length)
                .filter(job -> times[job] < times[job - 1])
                .count();
        if (early > 0 && !accessLog) {
            notes.add("The jobs are sorted by time: " + MessageText.count(early, "job") + " came out of order.");
        }
        return withoutOutliers(early == 0 ? new Trace(times, sizes, details) : sorted(times, sizes, details), skipped);
    }

    /** Equal times keep their order. Arrays alone, since there may be many millions. */
    private static Trace sorted(double[] times, double[] sizes, JobDetail @Nullable [] details) {
        double[] ordered = times.clone();
        Arrays.sort(ordered);
        double[] moved = new double[sizes.length];
        JobDetail[] movedDetails = new JobDetail[details == null ? 0 : sizes.length];
        int[] taken = new int[sizes.length];
        for (int job = 0; job < times.length; job++) {
            // The search always ends at the same one of several equal times, which keeps the count for them all.
            int found = Arrays.binarySearch(ordered, times[job]);
            if (taken[found] == 0) {
                int first = found;
                while (first > 0 && Double.compare(ordered[first - 1], times[job]) == 0) {
                    first--;
                }
                taken[found] = first;
            }
            if (details != null) {
                movedDetails[taken[found]] = details[job];
            }
            moved[taken[found]++] = sizes[job];
        }
        return new Trace(ordered, moved, details == null ? null : movedDetails);
    }

    private static Trace withoutOutliers(Trace trace, SkippedLineReport skipped) {
        int jobs = trace.jobs();
        int edge = Math.max(1, jobs / 100);
        double reach = jobs < ENOUGH_JOBS ? 0 : FAR * (trace.time(jobs - 1 - edge) - trace.time(edge));
        int from = 0;
        int to = jobs;
        while (reach > 0 && trace.time(edge) - trace.time(from) > reach) {
            from++;
        }
        while (reach > 0 && trace.time(to - 1) - trace.time(jobs - 1 - edge) > reach) {
            to--;
        }
        for (int i = to - from; i < jobs; i++) {
            skipped.add(SkippedLineException.stray("a time far from all the others", ""), 0);
        }
        return trace.part(from, to);
    }
}
