/** Runs one policy on one workload, event by event, and tallies what the jobs met. */
@NullMarked
package io.usher.simulation.engine;

import org.jspecify.annotations.NullMarked;
