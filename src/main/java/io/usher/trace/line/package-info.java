/** Reads a file line by line, and accounts for the lines that give no job. */
@NullMarked
package io.usher.trace.line;

import org.jspecify.annotations.NullMarked;
