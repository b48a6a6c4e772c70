package io.usher.policy;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A policy at work on one stream of jobs. It may keep state, such as whose turn it is, and serves one thread. */
public interface Scorer {
    /** Writes the cost of every server that is eligible for the job. The least wins. */
    void score(Job job, List<QueueState> queues, double[] costs);

    /** What the last cost of this server is made of, if it comes from a value function. */
    default @Nullable CostBreakdown breakdown(int server) {
        return null;
    }

    /** The rotation, from the next job on, that the last cost of this server assumes. Empty if it assumes none. */
    default List<Integer> sequence(int server) {
        return List.of();
    }

    /** The rule that gave the last scores, if the policy could not. */
    default @Nullable FallbackNotice fallback() {
        return null;
    }

    /** Tells which server took the job that was scored last. */
    default void chosen(int server) {}
}
