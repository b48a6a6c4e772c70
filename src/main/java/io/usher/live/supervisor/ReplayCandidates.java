package io.usher.live.supervisor;

import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.Exponential;
import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.Limits;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.workload.RecordedJob;
import io.usher.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The policies that are worth a replay for a system that learns, each with a model of the recent traffic to build it
 * for.
 */
final class ReplayCandidates {
    /** Value functions exist only below a load of 1, and grow steep near it. */
    private static final double HIGHEST_LOAD = 0.95;

    private static final double LOWEST_LOAD = 0.05;

    /**
     * Tuning {@code ranked} on a few thousand jobs would fit their accidents, so a few shapes are tried. Each is the
     * log of the first weight, and how far that falls by the last rank. They span what tuning finds, from nearly lwl to
     * one queue kept short.
     */
    private static final List<List<Double>> RANKED_SHAPES =
            List.of(List.of(-1.0, 3.0), List.of(0.5, 4.0), List.of(2.0, 6.0), List.of(3.5, 9.0));

    private static final int LEAST_RANKS = 4;

    /**
     * Past this many servers, a policy that solves an assignment problem for each job is too slow for a proxy's
     * timeout.
     */
    private static final int MOST_SWAPPING_SERVERS = 16;

    private ReplayCandidates() {}

    /** A model of the jobs on these servers, with the sizes as the dispatcher expected them. */
    static SystemDefinition model(
            SystemDefinition declared, List<Server> servers, List<RecordedJob> jobs, QueueKnowledge observe) {
        Trace expected = new Trace(
                jobs.stream().mapToDouble(RecordedJob::time).toArray(),
                jobs.stream().mapToDouble(RecordedJob::estimate).toArray());
        double capacity = servers.stream().mapToDouble(Server::capacity).sum();
        double load = Math.max(LOWEST_LOAD, Math.min(HIGHEST_LOAD, expected.load(capacity)));
        Distribution size =
                observe == QueueKnowledge.COUNTS ? new Exponential(expected.meanSize()) : expected.sizeDistribution();
        return new SystemDefinition(
                new ArrivalProcess.Poisson(load * capacity / size.mean()),
                size,
                Correlation.SAME,
                observe,
                List.of(),
                servers.stream().map(Server::withoutDedicatedTraffic).toList(),
                declared.cost(),
                declared.policy(),
                false,
                null,
                null,
                List.of());
    }

    /** Each is a model whose policy is the candidate. The simplest come first. */
    static List<SystemDefinition> of(SystemDefinition declared, List<Server> servers, List<RecordedJob> jobs) {
        SystemDefinition model = model(declared, servers, jobs, declared.observe());
        if (!(declared.policy() instanceof PolicyDefinition.Auto)) {
            return List.of(model);
        }
        List<SystemDefinition> candidates = new ArrayList<>();
        if (model.observe() == QueueKnowledge.SIZES && model.allFcfs() && !model.countsSlowdown()) {
            variants(model(declared, servers, jobs, QueueKnowledge.COUNTS)).stream()
                    .filter(counts -> counts.policy() instanceof PolicyDefinition.Fpi
                            && !(model.costsOnlyDelay() && model.equalCapacities()))
                    .forEach(candidates::add);
        }
        candidates.addAll(variants(model));
        return candidates;
    }

    private static List<SystemDefinition> variants(SystemDefinition model) {
        return PolicyRegistry.CANDIDATES.definitions().apply(model).stream()
                .filter(policy -> quick(policy, model))
                .flatMap(policy -> policy instanceof PolicyDefinition.Ranked
                        ? RANKED_SHAPES.stream().map(shape -> ranked(model, shape.get(0), shape.get(1)))
                        : Stream.of(policy))
                .map(model::withPolicy)
                .toList();
    }

    /**
     * The tables of the optimum and of round-robin take seconds to build, which a replay every few seconds cannot
     * afford.
     */
    private static boolean quick(PolicyDefinition policy, SystemDefinition model) {
        if (policy instanceof PolicyDefinition.Fpi fpi) {
            boolean affordable = fpi.basis() instanceof Basis.Random
                    || (fpi.basis() instanceof Basis.SizeIntervals
                            && model.servers().size() <= MOST_SWAPPING_SERVERS);
            return affordable && !rankedDoesAsWell(model);
        }
        // Where only delay counts, myopic is lwl or sed again.
        boolean sameAsBaseline = model.equalCapacities()
                && (policy instanceof PolicyDefinition.Jsq || policy instanceof PolicyDefinition.Sed);
        return !(sameAsBaseline
                || policy instanceof PolicyDefinition.Optimal
                || (policy instanceof PolicyDefinition.Myopic && model.costsOnlyDelay() && model.allFcfs()));
    }

    /**
     * With several workers, value functions read every job present, which is slow. They are needed there only to weigh
     * fees.
     */
    private static boolean rankedDoesAsWell(SystemDefinition model) {
        return model.costsOnlyDelay()
                && model.decidesOnBacklogs()
                && model.servers().stream().anyMatch(server -> server.workers() > 1);
    }

    private static PolicyDefinition ranked(SystemDefinition model, double first, double fall) {
        int ranks = Math.max(LEAST_RANKS, model.servers().size());
        double serviceTime = model.meanServiceTime();
        double unit = model.cost().holdingCost().meanGiven(model.meanSize()) / serviceTime;
        List<Double> weights = IntStream.range(0, ranks)
                .mapToObj(rank -> Math.max(Limits.SMALLEST, unit * Math.exp(first - fall * rank / (ranks - 1))))
                .toList();
        return new PolicyDefinition.Ranked(
                weights, serviceTime / Math.E, null, model.policy().ties());
    }
}
