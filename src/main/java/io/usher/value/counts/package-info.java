/** Single queues of which only the count is known: birth–death queues, and G/M/1 (Hyytiä and others, 2017). */
@NullMarked
package io.usher.value.counts;

import org.jspecify.annotations.NullMarked;
