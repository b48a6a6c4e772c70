package io.usher.live.estimate;

import io.usher.model.collection.DoubleHeap;
import io.usher.model.server.ServiceModel;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The visits to a server, in the order in which they reached it. Each model of the server gives each a size. */
public final class VisitSequence {
    private final Visit[] visits;

    /** Where each visit stood in the list that was given. */
    private final int[] sources;

    /** The moments at which jobs came and went, in order. The last is infinite. */
    private final double[] times;

    /** The jobs at the server just before each moment. */
    private final int[] present;

    /** By visit, the moment of its admission and that of its end. */
    private final int[] admissions;

    private final int[] ends;
    private final int mostAtOnce;

    public VisitSequence(List<Visit> seen) {
        sources = IntStream.range(0, seen.size())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> seen.get(i).admitted()))
                .mapToInt(i -> i)
                .toArray();
        untangleRaces(seen);
        visits = Arrays.stream(sources).mapToObj(seen::get).toArray(Visit[]::new);
        times = new double[2 * visits.length + 1];
        Arrays.setAll(
                times,
                i -> i == times.length - 1
                        ? Double.POSITIVE_INFINITY
                        : i % 2 == 0 ? visits[i / 2].admitted() : visits[i / 2].ended());
        Arrays.sort(times);
        admissions = Arrays.stream(visits)
                .mapToInt(visit -> Arrays.binarySearch(times, visit.admitted()))
                .toArray();
        ends = Arrays.stream(visits)
                .mapToInt(visit -> Arrays.binarySearch(times, visit.ended()))
                .toArray();
        present = new int[times.length + 1];
        for (int i = 0; i < visits.length; i++) {
            present[admissions[i] + 1]++;
            present[ends[i] + 1]--;
        }
        for (int i = 1; i < present.length; i++) {
            present[i] += present[i - 1];
        }
        mostAtOnce = Math.max(1, Arrays.stream(present).max().orElseThrow());
    }

    /** Of two jobs that came almost together, the one that ended first is taken to have come first. */
    private void untangleRaces(List<Visit> seen) {
        for (int i = 1; i < sources.length; i++) {
            int later = sources[i];
            int place = i;
            for (; place > 0 && seen.get(later).mayHavePassed(seen.get(sources[place - 1])); place--) {
                sources[place] = sources[place - 1];
            }
            sources[place] = later;
        }
    }

    public int size() {
        return visits.length;
    }

    public Visit get(int place) {
        return visits[place];
    }

    public int source(int place) {
        return sources[place];
    }

    /** The jobs at the server when this one came. */
    int found(int place) {
        return present[admissions[place]];
    }

    /** The seconds by which this job's end followed another's; infinite if a job came between them. */
    double sinceLastEnd(int place) {
        int end = ends[place];
        if (present[end] - present[end + 1] > 1) {
            return 0;
        }
        return end > 0 && present[end - 1] > present[end] ? times[end] - times[end - 1] : Double.POSITIVE_INFINITY;
    }

    long endsWithAtMost(int jobs) {
        return Arrays.stream(ends).filter(end -> present[end] <= jobs).count();
    }

    /** The jobs at the server when this one ended, itself among them. */
    int presentAtEnd(int place) {
        return present[ends[place]];
    }

    /** The most jobs that were there at once. With this many workers or more, no job waited. */
    public int mostAtOnce() {
        return mostAtOnce;
    }

    double[] paces(ServiceModel model) {
        return IntStream.rangeClosed(0, mostAtOnce).mapToDouble(model::pace).toArray();
    }

    /**
     * The time that each visit would have taken alone. A job starts when fewer older ones are left than there are
     * workers, and then goes at the pace of the moment. The time is not positive for a job that ended out of turn.
     */
    public double[] sizes(ServiceModel model) {
        double[] work = model.shares() ? work(model) : times;
        boolean queues = model.workers() < mostAtOnce;
        DoubleHeap latestEnds = DoubleHeap.filled(queues ? model.workers() : 1, Double.NEGATIVE_INFINITY);
        double[] sizes = new double[visits.length];
        for (int i = 0; i < visits.length; i++) {
            double free = latestEnds.least();
            double end = work[ends[i]];
            sizes[i] = end - Math.max(work[admissions[i]], end > free ? free - model.roundTrip() : free);
            if (queues && end > free) {
                latestEnds.replaceLeast(end);
            }
        }
        return sizes;
    }

    /** By moment, the work that a job has had if it has had a worker all along. */
    private double[] work(ServiceModel model) {
        double[] paces = paces(model);
        double[] work = new double[times.length];
        for (int i = 1; i < times.length; i++) {
            work[i] = Double.isInfinite(times[i])
                    ? times[i]
                    : work[i - 1] + (times[i] - times[i - 1]) * paces[present[i]];
        }
        return work;
    }
}
