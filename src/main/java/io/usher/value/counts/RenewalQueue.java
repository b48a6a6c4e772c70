package io.usher.value.counts;

import io.usher.model.distribution.Distribution;
import io.usher.value.QueueValue;
import io.usher.value.SolvedQueue;
import io.usher.value.SteadyStateMeans;
import io.usher.value.TurnPattern;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.PoissonEventCounts;
import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The value functions of one exponential worker whose arrivals are not Poisson: D/M/1 for constant gaps, and G/M/1 for
 * any independent ones (D/M/1 paper, sections II and III-B). They are exact if the server's turns are evenly spaced,
 * and averaged over its turns otherwise.
 *
 * @param gap the time between arrivals at the dispatcher
 * @param share the chance that an arrival comes to this server's rotation
 * @param places how many servers share that rotation, and so how many places in it there are to value. As in the
 *     paper's Algorithm 1, they may take their next jobs in any order
 */
public record RenewalQueue(AdmissionCost admission, Distribution gap, double share, TurnPattern pattern, int places)
        implements TableSpec<CountQueueTable> {
    /** Counts tabulated past the last penalty. By then the rises lie on their asymptote. */
    private static final int COUNTS = 2048;

    @Override
    public CountQueueTable build(BuildContext context) {
        double[] costs = admission.means();
        int counts = costs.length + COUNTS;
        long bytes = 16L * counts * (places + 1);
        context.requireRoom(bytes);
        double rate = share * pattern.share() / gap.mean();
        double load = rate / admission.serviceRate();
        // More departures than this empty any queue that is tabulated or likely.
        int length = counts + (int) Math.min(50_000, 1000 + 40 / (1 - load));
        double[] perGap = DepartureDistributions.thinned(
                PoissonEventCounts.during(gaps(), admission.serviceRate(), 1.2 * length, context),
                share,
                length,
                context);

        int[] turns = pattern.turns();
        WienerHopfFactors factors = new WienerHopfFactors(
                IntStream.range(0, turns.length)
                        .map(i -> i + 1 < turns.length ? turns[i + 1] - turns[i] : turns[0] + 1)
                        .mapToObj(gaps -> DepartureDistributions.over(gaps, perGap, length, context))
                        .toList(),
                context);
        double[][] atTurns = factors.rises(costs, admission.slope(), counts, context);

        double[] rises = new double[counts];
        Arrays.setAll(
                rises,
                count -> Arrays.stream(atTurns)
                        .mapToDouble(turn -> turn[count])
                        .average()
                        .orElseThrow());
        double meanCost = costs[0] + factors.meanRise(atTurns);
        SteadyStateMeans means = new SteadyStateMeans(rate, rate * meanCost, load * factors.meanFound(), load);
        return new CountQueueTable(new SolvedQueue(roles(rises, perGap, meanCost, load, context), means, false), bytes);
    }

    /**
     * The value function of each place in the rotation: V(n, t) = E[v(max(0, n − D_t))] − r·t/g. The server has n jobs,
     * and its next one is t gaps away. D_t counts its departures until then, v is the value at a turn, r the mean cost
     * of a job, and g the gaps between its turns. To take the job at hand is to move from the last place to t = 0.
     */
    private List<QueueValue> roles(
            double[] atTurn, double[] perGap, double meanCost, double load, BuildContext context) {
        double slope = admission.slope() * load / (1 - load);
        TabulatedCountFunction now = new TabulatedCountFunction(atTurn, slope);
        DelayCostSplit delaySplit = new DelayCostSplit(admission, 0);
        Deque<QueueValue> roles = new ArrayDeque<>();
        double[] rises = atTurn;
        for (int gaps = 1; gaps <= places; gaps++) {
            rises = DepartureDistributions.convolved(perGap, rises, rises.length, context);
            TabulatedCountFunction later = new TabulatedCountFunction(rises, slope);
            double empty = -meanCost * pattern.share() * gaps;
            roles.addFirst(new CountValue(
                    delaySplit,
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
