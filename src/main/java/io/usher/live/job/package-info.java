/** Jobs and their completions as callers report them, and the events in which instances pass them on to each other. */
@NullMarked
package io.usher.live.job;

import org.jspecify.annotations.NullMarked;
