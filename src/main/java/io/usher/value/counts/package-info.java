/**
 * Single queues of which only the number of jobs is known: M/M/c, and G/M/1 (D/M/1 paper, section II). Service times
 * are taken to be exponential.
 */
@NullMarked
package io.usher.value.counts;

import org.jspecify.annotations.NullMarked;
