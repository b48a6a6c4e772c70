/** Chooses and tunes a policy by simulation: {@code auto} on a system's laws, and {@code fit} on a trace. */
@NullMarked
package io.usher.simulation.fit;

import org.jspecify.annotations.NullMarked;
