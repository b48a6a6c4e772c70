package io.usher.value;

import java.util.List;

/**
 * The value functions and long-run means of one server, under the traffic that a basis sends it.
 *
 * @param phases its value function in each phase of its rotation; there is one phase under a static basis
 * @param byBacklog whether the values are convex in the backlog alone, so that sorting finds the best roles
 */
public record SolvedQueue(List<QueueValue> phases, SteadyStateMeans means, boolean byBacklog) {}
