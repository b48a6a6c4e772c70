package io.usher.value;

import io.usher.model.Detail;
import io.usher.model.Job;
import io.usher.model.QueueState;

/** The value function of one queue in one role, such as a phase of a rotation or an interval of sizes. Immutable. */
public interface QueueValue {
    /** What {@link #value} reads. */
    Detail needs();

    /** What {@link #admit} reads, which may be less. */
    default Detail admissionNeeds() {
        return needs();
    }

    /** Adds the cost to come from this state, up to a term that is the same in every role. */
    void value(QueueState queue, Costs sum);

    /** Adds what it costs to put the job in this queue, its fee apart. */
    void admit(QueueState queue, Job job, int server, Costs sum);
}
