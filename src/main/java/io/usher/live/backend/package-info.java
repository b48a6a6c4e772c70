/** The servers of a tracked system, and the jobs in flight on each. */
@NullMarked
package io.usher.live.backend;

import org.jspecify.annotations.NullMarked;
