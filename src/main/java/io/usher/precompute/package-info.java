/** Builds policies off the request threads, and caches their tables. */
@NullMarked
package io.usher.precompute;

import org.jspecify.annotations.NullMarked;
