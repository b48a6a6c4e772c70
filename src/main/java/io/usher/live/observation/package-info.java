/**
 * What each arrival and completion shows, in a form that can leave the tracker's lock.
 */
@NullMarked
package io.usher.live.observation;

import org.jspecify.annotations.NullMarked;
