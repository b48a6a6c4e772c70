package io.usher.live.supervisor;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.decision.WeightedLeastConnections;
import io.usher.live.estimate.RecentJobs;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.RecordedWorkload;
import io.usher.value.table.BuildContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Replays recent jobs under least-connections and under other policies. Each job has the estimate that it had, and
 * takes the time that it took.
 */
final class PolicyReplay {
    /** Delays are correlated over many jobs, so the stretches behind a confidence interval are few and long. */
    private static final int BATCHES = 10;

    /** A policy must gain this much more than a simpler one, or than the one in use, to be preferred. */
    private static final double WORTH_A_CHANGE = 0.03;

    /**
     * Unless the system sets a cap, auto may not buy a lower mean with a 99th percentile over this multiple of
     * least-connections'.
     */
    private static final double DEFAULT_P99_CAP = 1.2;

    private final SystemDefinition declared;
    private final List<Server> servers;
    private final RecentJobs.Sample sample;
    private final BuildContext context;
    private final SimulationSetup setup;
    private final SimulationResult baseline;
    private final ReplayFit fit;

    /** A policy, with the model that it was built for. */
    record Candidate(SystemDefinition model, Policy policy) {}

    /**
     * @param withinCap whether its 99th percentile is acceptable
     * @param unexplained whether jobs took clearly longer than the replay says that they would under least-connections
     */
    record Result(Candidate candidate, ReplayGain gain, boolean withinCap, boolean unexplained) {
        boolean trusted() {
            return withinCap && gain.significant();
        }

        private double merit() {
            return gain.gain() + (trusted() ? 1 : 0);
        }
    }

    PolicyReplay(SystemDefinition declared, List<Server> servers, RecentJobs.Sample sample, BuildContext context) {
        this.declared = declared;
        this.servers = servers;
        this.sample = sample;
        this.context = context;
        SystemDefinition model = ReplayCandidates.model(declared, servers, sample.jobs(), declared.observe());
        setup = setup(model);
        fit = new ReplayFit(sample, servers.size());
        baseline = Simulation.of(setup.observedBy(fit), WeightedLeastConnections.policy(model), BATCHES)
                .run(context.progress());
    }

    private SimulationSetup setup(SystemDefinition model) {
        return new SimulationSetup(model, new RecordedWorkload(model, sample.jobs()), sample.noise(), 0, 1);
    }

    /**
     * Builds and replays every candidate, and returns the best.
     * @throws InvalidInputException if none applies to these servers
     */
    Result search(@Nullable Candidate incumbent) {
        Result best = incumbent == null ? null : run(incumbent);
        InvalidInputException refusal = null;
        for (SystemDefinition model : ReplayCandidates.of(declared, servers, sample.jobs())) {
            try {
                Result result = run(new Candidate(model, PolicyRegistry.buildForSimulation(model, context)));
                // A fresh build of the policy that the system names replaces the old one, however it did.
                boolean named = !(declared.policy() instanceof PolicyDefinition.Auto);
                best = best == null || named || result.merit() > best.merit() + WORTH_A_CHANGE ? result : best;
            } catch (InvalidInputException doesNotApply) {
                refusal = doesNotApply;
            }
        }
        if (best == null && refusal != null) {
            throw refusal;
        }
        return best != null
                ? best
                : run(new Candidate(setup.system(), WeightedLeastConnections.policy(setup.system())));
    }

    Result run(Candidate candidate) {
        SimulationSetup own = candidate.model.observe() == declared.observe()
                ? setup
                : setup(ReplayCandidates.model(declared, servers, sample.jobs(), candidate.model.observe()));
        RelativeChange change =
                RelativeChange.of(Simulation.of(own, candidate.policy, BATCHES).run(context.progress()), baseline);
        String name = candidate.policy.name();
        return change == null
                ? new Result(candidate, new ReplayGain(name, sample.jobs().size(), -1, 0, 0), false, false)
                : new Result(
                        candidate,
                        new ReplayGain(
                                name,
                                sample.jobs().size(),
                                0 - change.meanCost(),
                                change.margin(),
                                change.p99Response()),
                        1 + change.p99Response() <= p99Cap(),
                        declared.costsOnlyDelay() && fit.slower());
    }

    /** A system that names its policy, or that pays for more than delay, has said what it wants. */
    private double p99Cap() {
        if (!(declared.policy() instanceof PolicyDefinition.Auto auto)) {
            return Double.POSITIVE_INFINITY;
        }
        return requireNonNullElse(
                auto.p99Cap(), declared.costsOnlyDelay() ? DEFAULT_P99_CAP : Double.POSITIVE_INFINITY);
    }
}
