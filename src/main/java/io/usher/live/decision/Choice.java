package io.usher.live.decision;

import io.usher.policy.Decision;

/**
 * A server for a job, with the reasons.
 *
 * @param rule the name of the rule that decided
 */
public record Choice(String rule, Decision decision) {}
