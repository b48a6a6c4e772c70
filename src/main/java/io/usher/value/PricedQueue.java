package io.usher.value;

import java.util.List;

/**
 * One server under the traffic that a basis sends it.
 *
 * @param phases its value function in each phase of its rotation; there is one phase under a static basis
 * @param byBacklog whether the values are convex in the backlog alone, so that sorting finds the best roles
 */
public record PricedQueue(List<QueueValue> phases, Means means, boolean byBacklog) {}
