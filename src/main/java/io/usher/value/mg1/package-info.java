/** Queues with Poisson arrivals and known sizes: M/G/1 under each discipline (2012 paper, section 3). */
@NullMarked
package io.usher.value.mg1;

import org.jspecify.annotations.NullMarked;
