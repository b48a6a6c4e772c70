/** Tracking: the ledger of jobs in flight, the servers' health, and the estimators. Times are in seconds. */
@NullMarked
package io.usher.live;

import org.jspecify.annotations.NullMarked;
