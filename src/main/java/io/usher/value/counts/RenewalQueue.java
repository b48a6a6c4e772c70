package io.usher.value.counts;

import io.usher.model.distribution.Distribution;
import io.usher.value.Means;
import io.usher.value.PricedQueue;
import io.usher.value.QueueValue;
import io.usher.value.Recipe;
import io.usher.value.TurnPattern;
import io.usher.value.Workshop;
import io.usher.value.stream.EventCounts;
import io.usher.value.stream.JobStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * D/M/1 and G/M/1, for a server that takes its turns among renewal arrivals.
 *
 * @param gap the time between arrivals at the dispatcher
 * @param share the chance that an arrival comes to this server's rotation
 * @param places the servers in that rotation. As in the paper's Algorithm 1, they may take their next jobs in any order
 */
public record RenewalQueue(Admission admission, Distribution gap, double share, TurnPattern pattern, int places)
        implements Recipe<SolvedQueue> {
    /** Counts tabulated past the last penalty. By then the rises lie on their asymptote. */
    private static final int COUNTS = 2048;

    @Override
    public SolvedQueue build(Workshop workshop) {
        double[] costs = admission.means();
        int counts = costs.length + COUNTS;
        long bytes = 16L * counts * (places + 1);
        workshop.requireRoom(bytes);
        double rate = share * pattern.share() / gap.mean();
        double load = rate / admission.serviceRate();
        // More departures than this empty any queue that is tabulated or likely.
        int length = counts + (int) Math.min(50_000, 1000 + 40 / (1 - load));
        double[] perGap = Departures.thinned(
                EventCounts.during(gaps(), admission.serviceRate(), 1.2 * length, workshop), share, length, workshop);

        int[] turns = pattern.turns();
        Ladder ladder = new Ladder(
                IntStream.range(0, turns.length)
                        .map(i -> i + 1 < turns.length ? turns[i + 1] - turns[i] : turns[0] + 1)
                        .mapToObj(gaps -> Departures.over(gaps, perGap, length, workshop))
                        .toList(),
                workshop);
        double[][] atTurns = ladder.rises(costs, admission.slope(), counts, workshop);

        double[] rises = new double[counts];
        Arrays.setAll(
                rises,
                count -> Arrays.stream(atTurns)
                        .mapToDouble(turn -> turn[count])
                        .average()
                        .orElseThrow());
        double meanCost = costs[0] + ladder.meanRise(atTurns);
        Means means = new Means(rate, rate * meanCost, load * ladder.meanFound(), load);
        return new SolvedQueue(new PricedQueue(roles(rises, perGap, meanCost, load, workshop), means, false), bytes);
    }

    /**
     * V(n, t) = E[v((n − D_t)+)] − r·t/g when the next job is t gaps away and the server takes one in g, for t from the
     * last place down to 1. To take the job at hand is to move from the last place to t = 0, where v covers that job.
     */
    private List<QueueValue> roles(double[] atTurn, double[] perGap, double meanCost, double load, Workshop workshop) {
        double slope = admission.slope() * load / (1 - load);
        CountCurve now = new CountCurve(atTurn, slope);
        Stay stay = new Stay(admission, 0);
        Deque<QueueValue> roles = new ArrayDeque<>();
        double[] rises = atTurn;
        for (int gaps = 1; gaps <= places; gaps++) {
            rises = Departures.convolved(perGap, rises, rises.length, workshop);
            CountCurve later = new CountCurve(rises, slope);
            double empty = -meanCost * pattern.share() * gaps;
            roles.addFirst(new CountValue(
                    stay,
                    later,
                    empty,
                    gaps < places
                            ? count -> Double.POSITIVE_INFINITY
                            : count -> now.at(count) - later.at(count) - empty - admission.mean(count)));
        }
        return List.copyOf(roles);
    }

    private JobStream gaps() {
        return JobStream.drawnFrom(gap, 1);
    }

    @Override
    public long bytes() {
        return gaps().bytes();
    }
}
