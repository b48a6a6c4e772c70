package io.usher.live.supervisor;

import io.usher.live.decision.WeightedLeastConnections;
import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.RecordedJob;
import io.usher.simulation.workload.RecordedWorkload;
import io.usher.value.table.Progress;
import java.util.List;

/** Replays recorded jobs on first-come-first-served workers, held or under least-connections. It counts delay alone. */
public final class DelayReplay {
    final List<RecordedJob> jobs;
    final SimulationSetup setup;

    public DelayReplay(List<RecordedJob> jobs, List<Server> servers) {
        this.jobs = jobs;
        SystemDefinition model = SystemDefinition.of(
                QueueKnowledge.SIZES,
                servers.stream()
                        .map(server -> Server.of(server.id()).withCapacity(server.speed(), server.workers()))
                        .toList());
        setup = new SimulationSetup(model, new RecordedWorkload(model, jobs));
    }

    /** @see Simulation#ofHolding */
    public SimulationResult held(ReleaseOrder order, double longestWait, double handover, Progress progress) {
        return Simulation.ofHolding(setup, order, longestWait, handover).run(progress);
    }

    public SimulationResult leastConnections() {
        return leastConnections(setup);
    }

    /** The same, job by job. */
    public double[] responsesUnderLeastConnections() {
        double[] responses = new double[jobs.size()];
        leastConnections(setup.observedBy((job, response) -> responses[job] = response));
        return responses;
    }

    private static SimulationResult leastConnections(SimulationSetup setup) {
        return Simulation.of(setup, WeightedLeastConnections.policy(setup.system()), 1)
                .run(new Progress());
    }
}
