/** The formats of logs and traces. Each splits a line into named cells. */
@NullMarked
package io.usher.trace.format;

import org.jspecify.annotations.NullMarked;
