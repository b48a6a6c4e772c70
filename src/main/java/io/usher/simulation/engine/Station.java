package io.usher.simulation.engine;

import io.usher.model.Discipline;
import io.usher.model.QueueState;
import io.usher.model.QueuedJob;
import io.usher.model.RemainingWork;
import io.usher.model.Server;
import io.usher.model.SystemDefinition;
import java.util.List;

/**
 * A queue and its workers. Between arrivals no station affects another, so there is no common list of events: each one
 * catches up with the clock when it is looked at.
 */
abstract class Station implements QueueState {
    final Floor floor;
    private int count;
    private double holdingCost;

    Station(Floor floor) {
        this.floor = floor;
    }

    static Station of(SystemDefinition system, int index, Floor floor) {
        Server server = system.server(index);
        if (server.discipline() == Discipline.PS) {
            return new SharingStation(floor, server.workers());
        }
        return server.discipline() == Discipline.FCFS && server.workers() == 1
                ? new FcfsStation(floor)
                : new OrderedStation(floor, system, List.of(index));
    }

    /** Ends every job that is due by now. */
    abstract void catchUp();

    /** Takes a job, having caught up. */
    abstract void take(Task task);

    /** Takes a job, and tells how many it found. */
    final int admit(Task task) {
        int found = count();
        count++;
        holdingCost += task.believedHoldingCost;
        take(task);
        return found;
    }

    final void release(Task task, double time, double service) {
        count--;
        holdingCost = count == 0 ? 0 : holdingCost - task.believedHoldingCost;
        floor.finished(task, time, service);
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
    final double believedRemaining(Task task, double remaining) {
        return floor.sizeNoise == 0
                ? remaining
                : RemainingWork.expected(task.estimate, task.serviceTime - remaining, floor.sizeNoise);
    }

    final QueuedJob seen(Task task, double remaining, boolean inService) {
        double left = believedRemaining(task, remaining);
        double inAll = floor.sizeNoise == 0 ? task.serviceTime : task.serviceTime - remaining + left;
        return new QueuedJob(Math.min(left, inAll), inAll, task.believedHoldingCost, task.priority, inService);
    }
}
