package io.usher.value;

import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueueState;
import java.util.List;

/**
 * The value function of one queue: the cost still to come from each of its states, relative to the long-run mean. It
 * holds for one role, that is for one share of the traffic under a basis, such as a place in a rotation or an interval
 * of sizes. Immutable.
 */
public interface QueueValue {
    /** What {@link #value} reads. */
    QueueDetail needs();

    /** What {@link #admit} reads, which may be less. */
    default QueueDetail admissionNeeds() {
        return needs();
    }

    /** Adds the cost to come from this state, up to a term that is the same in every role. */
    void value(QueueState queue, DelayCostAccumulator sum);

    /** For a queue whose value depends on its backlog alone: the value at this backlog. */
    default double atBacklog(double backlog) {
        DelayCostAccumulator sum = new DelayCostAccumulator();
        value(new QueueSnapshot(0, 0, backlog, List.of()), sum);
        return sum.total();
    }

    /** The job's own part of what {@link #admit} adds. */
    default double ownCost(QueueState queue, Job job, int server) {
        DelayCostAccumulator sum = new DelayCostAccumulator();
        admit(queue, job, server, sum);
        return sum.own;
    }

    /**
     * A reader of these value functions of one server, of which this is the first. Some families have a quicker one
     * than a call for each.
     */
    default RoleValues together(List<QueueValue> roles) {
        return new RoleValues(roles);
    }

    /** Adds what it costs to put the job in this queue, its fee apart. */
    void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum);
}
