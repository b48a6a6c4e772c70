package io.usher.live.decision;

import org.jspecify.annotations.Nullable;

/**
 * The rules that place the jobs which are not held.
 *
 * @param fallback can choose any of the system's servers, and needs no model
 * @param degraded why the current rule is the fallback, or null if the system has the rule that it asked for
 */
public record Rules(
        BoundPolicy current, BoundPolicy fallback, @Nullable String degraded) {}
