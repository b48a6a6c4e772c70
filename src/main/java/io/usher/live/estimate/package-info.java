/**
 * Estimates of job sizes, server speeds, workers and load. Each is fed by tracked jobs, and none lets one odd job move
 * it far.
 */
@NullMarked
package io.usher.live.estimate;

import org.jspecify.annotations.NullMarked;
