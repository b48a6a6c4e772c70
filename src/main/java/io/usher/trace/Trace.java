package io.usher.trace;

import io.usher.model.distribution.Discrete;
import io.usher.model.distribution.Distribution;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Recorded jobs in order of time. Immutable; stretches and parts share its arrays. */
public final class Trace {
    /** The load that jobs are stretched to when they have none of their own: busy, with room for bursts. */
    public static final double DEFAULT_LOAD = 0.8;

    /** A value of {@link #sizeDistribution} stands for at most this share of the jobs plus that of the work. */
    private static final double GRAIN = 0.01;

    private static final double JITTER = 0.15;

    /** A hundredth of a day's log is a quarter of an hour, and a thousand jobs give the load to about a tenth. */
    private static final int MOST_STRETCHES = 100;

    private static final int JOBS_PER_STRETCH = 1000;

    /** A queue forgets its state in some hundreds of jobs, so the joins between such stretches count for little. */
    private static final int JOBS_PER_SAMPLED_STRETCH = 10_000;

    private final double[] times;
    private final double[] sizes;
    private final JobDetail @Nullable [] details;
    private final int from;
    private final int to;
    private final double stretch;
    private final double work;

    /** Takes over the arrays: times that never fall, and positive sizes. */
    public Trace(double[] times, double[] sizes) {
        this(times, sizes, null);
    }

    Trace(double[] times, double[] sizes, JobDetail @Nullable [] details) {
        this(times, sizes, details, 0, times.length, 1);
    }

    private Trace(double[] times, double[] sizes, JobDetail @Nullable [] details, int from, int to, double stretch) {
        this.details = details;
        this.times = times;
        this.sizes = sizes;
        this.from = from;
        this.to = to;
        this.stretch = stretch;
        work = Arrays.stream(sizes, from, to).sum();
    }

    public int jobs() {
        return to - from;
    }

    /** Since the first job. */
    public double time(int job) {
        return (times[from + job] - times[from]) * stretch;
    }

    public double size(int job) {
        return sizes[from + job];
    }

    public JobDetail detail(int job) {
        return details == null ? JobDetail.NONE : details[from + job];
    }

    /** The seconds from the first arrival to the last. */
    public double span() {
        return time(jobs() - 1);
    }

    /** The same arrivals with other sizes. A job whose size is NaN is left out. */
    public Trace withSizes(double[] others) {
        int[] kept = IntStream.range(0, jobs())
                .filter(job -> !Double.isNaN(others[job]))
                .toArray();
        return new Trace(
                Arrays.stream(kept).mapToDouble(this::time).toArray(),
                Arrays.stream(kept).mapToDouble(job -> others[job]).toArray(),
                Arrays.stream(kept).mapToObj(this::detail).toArray(JobDetail[]::new));
    }

    /** The load in the busiest stretch. The stretches are long enough that a few large jobs make no peak. */
    public double peakLoad(double capacity) {
        int stretches = Math.max(1, Math.min(MOST_STRETCHES, jobs() / JOBS_PER_STRETCH));
        double[] arrived = new double[stretches];
        for (int job = 0; job < jobs(); job++) {
            arrived[Math.min(stretches - 1, (int) (stretches * time(job) / span()))] += size(job);
        }
        return Arrays.stream(arrived).max().orElseThrow() * stretches / (capacity * span());
    }

    /** Among these jobs, where the given number in a row begin that came fastest. */
    public int busiest(int[] jobs, int count) {
        int best = 0;
        for (int first = 1; first + count <= jobs.length; first++) {
            double span = time(jobs[first + count - 1]) - time(jobs[first]);
            best = span < time(jobs[best + count - 1]) - time(jobs[best]) ? first : best;
        }
        return best;
    }

    public double meanSize() {
        return work / jobs();
    }

    /** The work over what this capacity does from the first arrival to the last. Infinite if those coincide. */
    public double load(double capacity) {
        return work / (capacity * time(jobs() - 1));
    }

    /** The same jobs, with the gaps between them stretched to give this load. */
    public Trace atLoad(double load, double capacity) {
        if (time(jobs() - 1) == 0) {
            throw new InvalidInputException(
                    "load", "cannot be set, since every job arrives at the same time", "Check the time column");
        }
        return new Trace(times, sizes, details, from, to, stretch * load(capacity) / load);
    }

    public Trace part(int first, int end) {
        return new Trace(times, sizes, details, from + first, from + end, stretch);
    }

    /** Some of several evenly spaced stretches of jobs, joined end to end with the gap that came before each. */
    public Trace stretches(int count, int length, IntPredicate kept) {
        int[] chosen = IntStream.range(0, count)
                .filter(kept)
                .map(each -> (int) ((long) each * jobs() / count))
                .flatMap(start -> IntStream.range(start, start + length))
                .toArray();
        double[] joined = Arrays.stream(chosen)
                .mapToDouble(job -> job == 0 ? 0 : time(job) - time(job - 1))
                .toArray();
        for (int job = 1; job < joined.length; job++) {
            joined[job] += joined[job - 1];
        }
        return new Trace(
                joined,
                Arrays.stream(chosen).mapToDouble(this::size).toArray(),
                Arrays.stream(chosen).mapToObj(this::detail).toArray(JobDetail[]::new));
    }

    /** All of it or, if it has more jobs than this, about so many in evenly spaced stretches. */
    public Trace sample(int most) {
        int count = Math.max(1, most / JOBS_PER_SAMPLED_STRETCH);
        return jobs() <= most ? this : stretches(count, most / count, stretch -> true);
    }

    /**
     * The same jobs in the same order, without their bursts or their exact sizes: Poisson arrivals, and some jitter.
     */
    public Trace withoutBursts(RandomGenerator random) {
        return new Trace(
                random.doubles(jobs()).sorted().toArray(),
                IntStream.range(0, jobs())
                        .mapToDouble(job -> size(job) * Math.exp(JITTER * (random.nextGaussian() - JITTER / 2)))
                        .toArray());
    }

    /** The sizes in about 200 values, with the same mean. Neighbours are merged, so the rare huge jobs stay apart. */
    public Distribution sizeDistribution() {
        double[] sorted = Arrays.copyOfRange(sizes, from, to);
        Arrays.sort(sorted);
        List<Double> values = new ArrayList<>();
        List<Double> probabilities = new ArrayList<>();
        double sum = 0;
        int start = 0;
        for (int end = 1; end <= sorted.length; end++) {
            sum += sorted[end - 1];
            double share = (double) (end - start) / sorted.length;
            if (end == sorted.length || (sorted[end] > sorted[end - 1] && share + (sum + sorted[end]) / work > GRAIN)) {
                values.add(SignificantDigits.round(sum / (end - start)));
                probabilities.add(SignificantDigits.round(share));
                sum = 0;
                start = end;
            }
        }
        return new Discrete(values, probabilities);
    }
}
