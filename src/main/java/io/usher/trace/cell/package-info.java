/** Reads the text of one cell or heading: numbers, dates, units and column names. */
@NullMarked
package io.usher.trace.cell;

import org.jspecify.annotations.NullMarked;
