/** The value function of a pool of workers that may refuse jobs. */
@NullMarked
package io.usher.value.admission;

import org.jspecify.annotations.NullMarked;
