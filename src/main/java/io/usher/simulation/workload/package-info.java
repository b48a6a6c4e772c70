/** The jobs of a simulation: drawn from a system's laws, or replayed from a trace. */
@NullMarked
package io.usher.simulation.workload;

import org.jspecify.annotations.NullMarked;
