package io.usher.value.countmdp;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.policy.TieBreak;
import io.usher.value.counts.AdmissionCost;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/**
 * The routing problem for Poisson arrivals and exponential servers, cut down to a finite box of counts ("System D" of
 * the 2017 paper, section 2.4). A full server is passed over. The corner where all are full stands for every state
 * beyond the box: it is left at the rate of a busy period of one server with the pooled capacity. The model is
 * accurate only if the box is seldom full.
 */
final class TruncatedMdp {
    private final BoxStateSpace stateSpace;
    private final List<AdmissionCost> servers;
    private final double arrivalRate;
    private final double load;
    private final double[][] charges;

    /** Writes the chance that each server takes a job, up to a factor. Those of full servers are ignored. */
    interface Routing {
        void weigh(int state, int[] counts, double[] weights);
    }

    TruncatedMdp(BoxStateSpace stateSpace, List<AdmissionCost> servers, double arrivalRate) {
        this.stateSpace = stateSpace;
        this.servers = servers;
        this.arrivalRate = arrivalRate;
        load = arrivalRate
                / servers.stream().mapToDouble(AdmissionCost::fullRate).sum();
        charges = IntStream.range(0, servers.size())
                .mapToObj(server -> IntStream.rangeClosed(0, stateSpace.limit(server))
                        .mapToDouble(servers.get(server)::charges)
                        .toArray())
                .toArray(double[][]::new);
    }

    double charges(int server, int found) {
        return charges[server][found];
    }

    /** To the open servers of least score. */
    Routing byScore(ToDoubleBiFunction<AdmissionCost, Integer> score, TieBreak ties) {
        return (state, counts, weights) -> {
            double least = Double.POSITIVE_INFINITY;
            for (int server = 0; server < weights.length; server++) {
                double value = counts[server] < stateSpace.limit(server)
                        ? score.applyAsDouble(servers.get(server), counts[server])
                        : Double.NaN;
                boolean tied = Math.abs(value - least) <= 1e-12 * value;
                if (tied ? ties == TieBreak.LAST : value < least) {
                    Arrays.fill(weights, 0);
                    weights[server] = 1;
                    least = value;
                } else {
                    weights[server] = tied && ties == TieBreak.ROTATE ? 1 : 0;
                }
            }
        };
    }

    /** Fills in the chain of a routing, and the rate at which each state runs up fees and penalties. */
    void fill(Routing routing, MarkovChain chain, double[] costs) {
        int[] counts = new int[servers.size()];
        double[] weights = new double[counts.length];
        for (int state = 0; state < stateSpace.size(); state++, stateSpace.advance(counts)) {
            boolean corner = state == stateSpace.size() - 1;
            double total = 0;
            if (corner) {
                Arrays.setAll(weights, server -> servers.get(server).fullRate());
            } else {
                routing.weigh(state, counts, weights);
            }
            for (int server = 0; server < counts.length; server++) {
                weights[server] = corner || counts[server] < stateSpace.limit(server) ? weights[server] : 0;
                total += weights[server];
            }
            chain.begin(state);
            costs[state] = 0;
            for (int server = 0; server < counts.length; server++) {
                double joining = arrivalRate * weights[server] / total;
                costs[state] += joining * charges[server][counts[server]];
                if (joining > 0 && !corner) {
                    chain.add(state, stateSpace.index(counts, server, 1), joining);
                }
                if (counts[server] > 0) {
                    double rate = servers.get(server).departureRate(counts[server]);
                    chain.add(state, stateSpace.index(counts, server, -1), corner ? rate * (1 - load) : rate);
                }
            }
        }
    }

    /** Adds to each state's cost rate a price for every job that is running up this delay. */
    void addDelay(DelayMeasure delay, double price, double[] costs) {
        int[] counts = new int[servers.size()];
        for (int state = 0; state < costs.length; state++, stateSpace.advance(counts)) {
            for (int server = 0; server < counts.length; server++) {
                int served =
                        Math.min(counts[server], servers.get(server).server().workers());
                costs[state] += price * delay.of(counts[server] - served, served);
            }
        }
        costs[costs.length - 1] += price * delay.of(load / (1 - load), 0);
    }

    /** Takes from each value the delay that its jobs have still to run up, which leaves the cost to later jobs. */
    void removeOwnDelay(double[] values) {
        double[][] owed = new double[servers.size()][];
        for (int server = 0; server < owed.length; server++) {
            AdmissionCost admission = servers.get(server);
            owed[server] = new double[stateSpace.limit(server) + 1];
            for (int count = 1; count < owed[server].length; count++) {
                owed[server][count] = owed[server][count - 1] + admission.holdingCost() * admission.delay(count - 1);
            }
        }
        int[] counts = new int[owed.length];
        for (int state = 0; state < stateSpace.size(); state++, stateSpace.advance(counts)) {
            for (int server = 0; server < counts.length; server++) {
                values[state] -= owed[server][counts[server]];
            }
        }
    }
}
