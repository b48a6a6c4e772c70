/**
 * Decides whether a server is fit for jobs, by comparing its failures with those of its peers on the same class of job.
 */
@NullMarked
package io.usher.live.health;

import org.jspecify.annotations.NullMarked;
