/**
 * Replays recent jobs in the background, to choose the policy and the order of release, and whether to hold.
 */
@NullMarked
package io.usher.live.supervisor;

import org.jspecify.annotations.NullMarked;
