/**
 * Chooses the rule that places tracked jobs, off the request path, and says why. A policy that rests on estimates must
 * first beat least-connections in a replay of recent jobs.
 */
@NullMarked
package io.usher.live.supervisor;

import org.jspecify.annotations.NullMarked;
