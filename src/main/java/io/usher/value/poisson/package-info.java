/** Queues with Poisson arrivals and known sizes: M/G/1 under every discipline (Hyytiä, Penttinen and Aalto, 2012). */
@NullMarked
package io.usher.value.poisson;

import org.jspecify.annotations.NullMarked;
