/** Runs the very policies that the service runs, on simulated servers. */
@NullMarked
package io.usher.simulation;

import org.jspecify.annotations.NullMarked;
