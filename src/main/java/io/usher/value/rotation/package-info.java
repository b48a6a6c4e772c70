/**
 * Queues that take their jobs in turn: Erl(m)/G/1, and any other periodic pattern (Hyytiä and Aalto, 2013 and 2016).
 * docs/methods.md says how the tables are solved, and why not as in the papers.
 */
@NullMarked
package io.usher.value.rotation;

import org.jspecify.annotations.NullMarked;
