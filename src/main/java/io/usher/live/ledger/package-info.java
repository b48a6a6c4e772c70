/**
 * The facts: jobs held and in flight, leases and drains. They outlive revisions, and the tracker's lock guards them.
 */
@NullMarked
package io.usher.live.ledger;

import org.jspecify.annotations.NullMarked;
