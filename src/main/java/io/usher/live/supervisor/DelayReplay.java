package io.usher.live.supervisor;

import io.usher.live.decision.WeightedLeastConnections;
import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import io.usher.simulation.engine.ResponseObserver;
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

    public SimulationResult leastConnections(ResponseObserver observer) {
        return Simulation.of(setup.observedBy(observer), WeightedLeastConnections.policy(setup.system()), 1)
                .run(new Progress());
    }
}
