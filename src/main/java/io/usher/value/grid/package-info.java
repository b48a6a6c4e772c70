/** The optimal value function of a few FCFS servers with known sizes, on a grid of backlogs. */
@NullMarked
package io.usher.value.grid;

import org.jspecify.annotations.NullMarked;
