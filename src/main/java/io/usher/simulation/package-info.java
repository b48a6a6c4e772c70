/** Compares policies on the same jobs. It runs the very policies that the service runs. */
@NullMarked
package io.usher.simulation;

import org.jspecify.annotations.NullMarked;
