package io.usher.live.supervisor;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** Why a rule decides, in one word that can label a metric. */
public enum RuleCause {
    /** The system names the policy, and declares its traffic or needs no estimates. */
    DECLARED,
    /** A replay of recent jobs shows the policy ahead of least-connections. */
    AHEAD,
    /** A replay shows no policy ahead by more than chance. */
    NO_GAIN,
    /** There are too few jobs for a replay, or the servers have changed since the last one. */
    LEARNING,
    /** Jobs have not been seen to wait on every server, so there is no queue to replay. */
    NO_QUEUES,
    /** Every recent job could wait, so no policy is replayed. */
    HELD,

    BUILD_FAILED,
    OVERLOADED,
    /** The servers turn jobs away when they are full. */
    SHEDDING,
    TRAFFIC_STOPPED,
    NO_HEALTHY_SERVER;

    /** Whether a policy decides, and not least-connections. */
    public boolean policyDecides() {
        return this == DECLARED || this == AHEAD;
    }

    @JsonValue
    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
