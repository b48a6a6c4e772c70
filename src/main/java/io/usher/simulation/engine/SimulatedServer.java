package io.usher.simulation.engine;

import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.model.state.RemainingWork;
import io.usher.model.system.SystemDefinition;
import java.util.List;

/**
 * A queue and its workers. Between arrivals no server affects another, so there is no common list of events: each one
 * catches up with the clock when it is looked at.
 */
abstract class SimulatedServer implements QueueState {
    final ServerEnvironment environment;
    private int count;
    private double holdingCost;

    SimulatedServer(ServerEnvironment environment) {
        this.environment = environment;
    }

    static SimulatedServer of(SimulationSetup setup, int index, ServerEnvironment environment) {
        SystemDefinition system = setup.system();
        Server server = system.server(index);
        if (server.discipline() == Discipline.PS) {
            return new ProcessorSharingServer(environment, server, setup.model(server));
        }
        return server.discipline() == Discipline.FCFS
                ? new FcfsServer(environment, server.workers())
                : new PriorityOrderServer(environment, system, List.of(index));
    }

    /** Ends every job that is due by now. */
    abstract void catchUp();

    /** Takes a job, having caught up. */
    abstract void take(SimulatedJob task);

    /** Takes a job, and tells how many it found. */
    final int admit(SimulatedJob task) {
        int found = count();
        count++;
        holdingCost += task.believedHoldingCost;
        take(task);
        return found;
    }

    final void release(SimulatedJob task, double time, double service) {
        count--;
        holdingCost = count == 0 ? 0 : holdingCost - task.believedHoldingCost;
        environment.finished(task, time, service);
    }

    @Override
    public final int count() {
        catchUp();
        return count;
    }

    @Override
    public final double holdingCost() {
        catchUp();
        return holdingCost;
    }

    /** What the dispatcher believes is left of a job that truly has this much left. */
    final double believedRemaining(SimulatedJob task, double remaining) {
        return environment.sizeNoise == 0
                ? remaining
                : RemainingWork.expected(task.estimate, task.serviceTime - remaining, environment.sizeNoise);
    }

    final QueuedJob seen(SimulatedJob task, double remaining, boolean inService) {
        double left = believedRemaining(task, remaining);
        double inAll = environment.sizeNoise == 0 ? task.serviceTime : task.serviceTime - remaining + left;
        return new QueuedJob(Math.min(left, inAll), inAll, task.believedHoldingCost, task.priority, inService);
    }
}
