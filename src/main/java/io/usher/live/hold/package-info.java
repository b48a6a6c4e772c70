/**
 * Holds jobs until a worker is free: which job goes next, to which server, and whether a better server is worth waiting
 * for.
 */
@NullMarked
package io.usher.live.hold;

import org.jspecify.annotations.NullMarked;
