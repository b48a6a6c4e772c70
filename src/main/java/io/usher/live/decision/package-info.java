/**
 * Facts and estimates in, priced actions out. These classes run under the tracker's lock, and learn nothing.
 */
@NullMarked
package io.usher.live.decision;

import org.jspecify.annotations.NullMarked;
