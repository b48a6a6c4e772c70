package io.usher.live.estimate;

import io.usher.model.collection.DoubleHeap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The visits to a first-come-first-served server, in the order in which they reached it. */
public final class VisitSequence {
    private final Visit[] visits;

    /** Where each visit stood in the list that was given. */
    private final int[] sources;

    /** The jobs that each visit found at the server. */
    private final int[] found;

    private final int mostAtOnce;

    public VisitSequence(List<Visit> seen) {
        sources = IntStream.range(0, seen.size())
                .boxed()
                .sorted(Comparator.comparingDouble(i -> seen.get(i).admitted()))
                .mapToInt(i -> i)
                .toArray();
        untangleRaces(seen);
        visits = Arrays.stream(sources).mapToObj(seen::get).toArray(Visit[]::new);
        found = countFound();
        mostAtOnce = 1 + Arrays.stream(found).max().orElse(0);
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

    private int[] countFound() {
        DoubleHeap ends = new DoubleHeap(visits.length);
        int[] counts = new int[visits.length];
        for (int i = 0; i < visits.length; i++) {
            while (ends.size() > 0 && ends.least() <= visits[i].admitted()) {
                ends.removeLeast();
            }
            counts[i] = ends.size();
            ends.add(visits[i].ended());
        }
        return counts;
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

    int found(int place) {
        return found[place];
    }

    /** The most jobs that were there at once. With this many workers or more, no job waited. */
    public int mostAtOnce() {
        return mostAtOnce;
    }

    /** The service time of each visit under this many workers. It is not positive for a job that ended out of turn. */
    public double[] serviceTimes(int workers) {
        DoubleHeap latestEnds = DoubleHeap.filled(Math.min(workers, mostAtOnce), Double.NEGATIVE_INFINITY);
        double[] times = new double[visits.length];
        for (int i = 0; i < visits.length; i++) {
            double free = latestEnds.least();
            times[i] = visits[i].ended() - Math.max(visits[i].admitted(), free);
            if (visits[i].ended() > free) {
                latestEnds.replaceLeast(visits[i].ended());
            }
        }
        return times;
    }
}
