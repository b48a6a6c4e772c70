/**
 * Estimators of sizes, speeds, workers, load and losses, and the immutable snapshot that they publish.
 */
@NullMarked
package io.usher.live.estimate;

import org.jspecify.annotations.NullMarked;
