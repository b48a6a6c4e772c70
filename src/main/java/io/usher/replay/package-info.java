/** Runs the real tracker on a simulated clock, behind a simulated proxy and before simulated servers. */
@NullMarked
package io.usher.replay;

import org.jspecify.annotations.NullMarked;
