package io.usher.policy;

import io.usher.model.system.SystemDefinition;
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
    /** What stands for the server in the action of refusing the job. */
    public static final int REFUSE = Integer.MIN_VALUE;

    /** What a job does at the server of an action. */
    public enum Step {
        START,
        /** It starts past the server's limit, beside jobs that are far longer. */
        LANE,
        /** It goes on waiting until the server has room. */
        WAIT
    }

    public record Action(int server, double cost, @Nullable CostBreakdown breakdown, Step step) {
        public Action(int server, double cost, @Nullable CostBreakdown breakdown) {
            this(server, cost, breakdown, Step.START);
        }

        public Action as(Step other) {
            return new Action(server, cost, breakdown, other);
        }

        public static Action of(int server, CostBreakdown parts) {
            return new Action(server, parts.fee() + parts.own() + parts.present() + parts.future(), parts);
        }

        public boolean refuses() {
            return server == REFUSE;
        }

        /** The id of its server, or "refuse". */
        public String name(SystemDefinition system) {
            return refuses() ? "refuse" : system.server(server).id();
        }
    }

    public int server() {
        return actions.get(0).server();
    }
}
