/**
 * Optimal routing to a few FCFS servers when sizes are known, as a Markov decision process (MDP) on a grid of
 * backlogs. The papers do not have it; docs/methods.md gives the method and its error.
 */
@NullMarked
package io.usher.value.backlogmdp;

import org.jspecify.annotations.NullMarked;
