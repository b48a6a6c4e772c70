/** Turns a row's cells into a job's time and size. */
@NullMarked
package io.usher.trace.column;

import org.jspecify.annotations.NullMarked;
