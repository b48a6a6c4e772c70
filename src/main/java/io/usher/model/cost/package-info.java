/** What a job costs: its delay, and the penalties that it may run up. */
@NullMarked
package io.usher.model.cost;

import org.jspecify.annotations.NullMarked;
