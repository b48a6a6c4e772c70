package io.usher.policy;

/** A plain rule that decided in the policy's place, and why. */
public record FallbackNotice(String rule, String reason) {}
