package io.usher.policy;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Every eligible server, the chosen one first.
 *
 * @param sequence the rotation that the chosen action assumes, from the next job on; empty if there is none
 */
public record Decision(
        List<Action> actions,
        List<Integer> sequence,
        @Nullable FallbackNotice fallback) {
    public record Action(int server, double cost, @Nullable CostBreakdown breakdown) {}

    public int server() {
        return actions.get(0).server();
    }
}
