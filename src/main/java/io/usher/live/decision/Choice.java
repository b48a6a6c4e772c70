package io.usher.live.decision;

import io.usher.policy.Decision;

/**
 * A server for a job, with the reasons.
 *
 * @param rule the name of the rule that decided
 * @param awaited the server whose action in the decision is to wait for it, or -1
 */
public record Choice(String rule, Decision decision, int awaited) {}
