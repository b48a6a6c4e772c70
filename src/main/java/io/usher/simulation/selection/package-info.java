/** Chooses and tunes a policy by simulation, for auto and fit. */
@NullMarked
package io.usher.simulation.selection;

import org.jspecify.annotations.NullMarked;
