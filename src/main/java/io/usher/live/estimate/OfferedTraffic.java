package io.usher.live.estimate;

import io.usher.value.admission.AdmissionValue;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;

/**
 * The jobs that come now, whether or not they are served. It goes by the longest run of recent arrivals that agrees
 * with the shorter ones (Lepski, 1990). So it is steady while the traffic is, and follows a spike within some dozens of
 * jobs.
 */
public final class OfferedTraffic {
    /** This many jobs give the load to within a tenth, even where a few of them bring most of the work. */
    private static final int KEPT = 1024;

    /** Fewer say next to nothing. */
    private static final int SHORTEST_RUN = 32;

    /** Two runs disagree at this many standard errors. */
    private static final double SIGNIFICANT = 3;

    /** Sizes within this factor count as one class. */
    private static final double ALIKE = 1.5;

    /** Past this many classes, as when each job has a priority of its own, they are merged into as many again. */
    private static final int MANY_CLASSES = 32;

    /** The newest first. */
    private final Deque<Arrival> arrivals = new ArrayDeque<>();

    private record Arrival(double time, double size, double holdingCost, Rank rank) {}

    /** Where a job stands in the order of release when nothing else counts. */
    public record Rank(double priority, boolean overShare, double sizePerCost) {
        private static final Comparator<Rank> LEVELS =
                Comparator.comparingDouble(Rank::priority).thenComparing(Rank::overShare);

        /** Whether any job of this rank goes before any of the other, whatever their sizes. */
        public boolean outranks(Rank other) {
            return LEVELS.compare(this, other) < 0;
        }

        /** Whether the class that begins with this rank goes before a job of the other. */
        public boolean precedes(Rank other) {
            return outranks(other) || (!other.outranks(this) && ALIKE * sizePerCost < other.sizePerCost);
        }
    }

    /** @param first the rank of the job that goes first among them */
    public record RankedStream(Rank first, AdmissionValue.Stream stream) {}

    public void arrived(double time, double size, double holdingCost, Rank rank) {
        arrivals.addFirst(new Arrival(time, size, holdingCost, rank));
        if (arrivals.size() > KEPT) {
            arrivals.removeLast();
        }
    }

    /**
     * The present traffic.
     *
     * @param streams in the order of release. There are none until there are enough jobs.
     * @param seconds those over which it was measured
     */
    public record Mix(List<RankedStream> streams, double seconds) {
        public double load() {
            return streams.stream().mapToDouble(each -> each.stream.load()).sum();
        }

        /** The same at a rate that is surely no higher than the true one, since a refusal cannot be taken back. */
        public List<RankedStream> atLeast() {
            double jobs = seconds
                    * streams.stream().mapToDouble(each -> each.stream.rate()).sum();
            double share = 1 - SIGNIFICANT / Math.sqrt(jobs);
            return streams.stream()
                    .map(each -> new RankedStream(each.first, each.stream.thinned(share)))
                    .toList();
        }

        /** The standard error of the load. */
        public double error() {
            return Math.sqrt(streams.stream()
                            .mapToDouble(each -> each.stream.load() * each.stream.work())
                            .sum()
                    / seconds);
        }
    }

    public Mix mix(FarmEstimate farm, double now) {
        List<Arrival> run = new ArrayList<>(arrivals);
        run = run.subList(0, steadyRun(run, now));
        double seconds = run.isEmpty() ? 0 : now - run.get(run.size() - 1).time;
        List<RankedStream> streams = new ArrayList<>();
        run.sort(Comparator.comparing(Arrival::rank, Rank.LEVELS.thenComparingDouble(Rank::sizePerCost)));
        for (int from = 0, to = 0; from < run.size() && seconds > 0 && farm.capacity() > 0; from = to) {
            Rank first = run.get(from).rank;
            int least = streams.size() < MANY_CLASSES ? 1 : KEPT / MANY_CLASSES;
            double sizes = 0;
            double holdingCosts = 0;
            for (; to < run.size() && (to < from + least || !first.precedes(run.get(to).rank)); to++) {
                sizes += run.get(to).size;
                holdingCosts += run.get(to).holdingCost;
            }
            int jobs = to - from;
            double work = sizes / jobs / farm.capacity();
            streams.add(new RankedStream(
                    first,
                    new AdmissionValue.Stream(jobs / seconds, work, work * farm.workers(), holdingCosts / jobs)));
        }
        return new Mix(streams, seconds);
    }

    /** The first jobs of the list, with the sums of their sizes and of the squares of those. */
    private record Run(int jobs, double seconds, double sizes, double squares) {
        /** Whether this shorter run has as many jobs and as much work as the longer one leads one to expect. */
        boolean agreesWith(Run longer) {
            double part = seconds / longer.seconds;
            double variance = SIGNIFICANT * SIGNIFICANT * part * (1 - part);
            return !(Math.pow(jobs - part * longer.jobs, 2) > variance * longer.jobs
                    || Math.pow(sizes - part * longer.sizes, 2) > variance * longer.squares);
        }
    }

    private static int steadyRun(List<Arrival> newestFirst, double now) {
        List<Run> agreed = new ArrayList<>();
        double sizes = 0;
        double squares = 0;
        int jobs = 0;
        for (Arrival arrival : newestFirst) {
            sizes += arrival.size;
            squares += arrival.size * arrival.size;
            if (++jobs >= SHORTEST_RUN && (Integer.bitCount(jobs) == 1 || jobs == newestFirst.size())) {
                Run run = new Run(jobs, now - arrival.time, sizes, squares);
                if (!agreed.stream().allMatch(shorter -> shorter.agreesWith(run))) {
                    break;
                }
                agreed.add(run);
            }
        }
        return agreed.isEmpty() ? 0 : agreed.get(agreed.size() - 1).jobs;
    }
}
