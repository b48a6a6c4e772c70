/**
 * Tracking: one system's jobs from their arrival to their end, and what is learned from them. Times are in seconds.
 */
@NullMarked
package io.usher.live;

import org.jspecify.annotations.NullMarked;
