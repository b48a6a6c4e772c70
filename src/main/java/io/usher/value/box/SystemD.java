package io.usher.value.box;

import io.usher.model.Delay;
import io.usher.model.Ties;
import io.usher.value.counts.Admission;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/**
 * The finite model under Poisson arrivals. A full server is passed over. The all-full corner stands for every state
 * beyond it, as a busy period of one pooled server. Delay is charged by the jobs present, and the rest as jobs join.
 */
final class SystemD {
    private final Lattice lattice;
    private final List<Admission> servers;
    private final double arrivalRate;
    private final double load;
    private final double[][] charges;

    /** Writes the chance that each server takes a job, up to a factor. Those of full servers are ignored. */
    interface Routing {
        void weigh(int state, int[] counts, double[] weights);
    }

    SystemD(Lattice lattice, List<Admission> servers, double arrivalRate) {
        this.lattice = lattice;
        this.servers = servers;
        this.arrivalRate = arrivalRate;
        load = arrivalRate / servers.stream().mapToDouble(Admission::fullRate).sum();
        charges = IntStream.range(0, servers.size())
                .mapToObj(server -> IntStream.rangeClosed(0, lattice.limit(server))
                        .mapToDouble(servers.get(server)::charges)
                        .toArray())
                .toArray(double[][]::new);
    }

    double charges(int server, int found) {
        return charges[server][found];
    }

    /** To the open servers of least score. */
    Routing byScore(ToDoubleBiFunction<Admission, Integer> score, Ties ties) {
        return (state, counts, weights) -> {
            double least = Double.POSITIVE_INFINITY;
            for (int server = 0; server < weights.length; server++) {
                double value = counts[server] < lattice.limit(server)
                        ? score.applyAsDouble(servers.get(server), counts[server])
                        : Double.NaN;
                boolean tied = Math.abs(value - least) <= 1e-12 * value;
                if (tied ? ties == Ties.LAST : value < least) {
                    Arrays.fill(weights, 0);
                    weights[server] = 1;
                    least = value;
                } else {
                    weights[server] = tied && ties == Ties.ROTATE ? 1 : 0;
                }
            }
        };
    }

    /** Fills in the chain of a routing, and the rate at which each state runs up fees and penalties. */
    void fill(Routing routing, Chain chain, double[] costs) {
        int[] counts = new int[servers.size()];
        double[] weights = new double[counts.length];
        for (int state = 0; state < lattice.size(); state++, lattice.advance(counts)) {
            boolean corner = state == lattice.size() - 1;
            double total = 0;
            if (corner) {
                Arrays.setAll(weights, server -> servers.get(server).fullRate());
            } else {
                routing.weigh(state, counts, weights);
            }
            for (int server = 0; server < counts.length; server++) {
                weights[server] = corner || counts[server] < lattice.limit(server) ? weights[server] : 0;
                total += weights[server];
            }
            chain.begin(state);
            costs[state] = 0;
            for (int server = 0; server < counts.length; server++) {
                double joining = arrivalRate * weights[server] / total;
                costs[state] += joining * charges[server][counts[server]];
                if (joining > 0 && !corner) {
                    chain.add(state, lattice.index(counts, server, 1), joining);
                }
                if (counts[server] > 0) {
                    double rate = servers.get(server).departureRate(counts[server]);
                    chain.add(state, lattice.index(counts, server, -1), corner ? rate * (1 - load) : rate);
                }
            }
        }
    }

    /** Adds to each state's cost rate a price for every job that is running up this delay. */
    void addDelay(Delay delay, double price, double[] costs) {
        int[] counts = new int[servers.size()];
        for (int state = 0; state < costs.length; state++, lattice.advance(counts)) {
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
            Admission admission = servers.get(server);
            owed[server] = new double[lattice.limit(server) + 1];
            for (int count = 1; count < owed[server].length; count++) {
                owed[server][count] = owed[server][count - 1] + admission.holdingCost() * admission.delay(count - 1);
            }
        }
        int[] counts = new int[owed.length];
        for (int state = 0; state < lattice.size(); state++, lattice.advance(counts)) {
            for (int server = 0; server < counts.length; server++) {
                values[state] -= owed[server][counts[server]];
            }
        }
    }
}
