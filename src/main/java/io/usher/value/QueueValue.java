package io.usher.value;

import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;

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

    /** Adds what it costs to put the job in this queue, its fee apart. */
    void admit(QueueState queue, Job job, int server, DelayCostAccumulator sum);
}
