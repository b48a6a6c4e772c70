/**
 * Queues that take their jobs in turn from a Poisson stream (2016 paper, sections 3 and 4). docs/methods.md says how
 * the tables are solved, and why not as in the papers.
 */
@NullMarked
package io.usher.value.roundrobin;

import org.jspecify.annotations.NullMarked;
