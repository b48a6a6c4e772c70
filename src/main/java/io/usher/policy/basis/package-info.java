/**
 * A basis is a policy that ignores the queues, such as round-robin or a random split. Under it the queues are
 * independent, so each has a value function of its own. This package works out what a basis sends to each server, and
 * follows one job by job.
 */
@NullMarked
package io.usher.policy.basis;

import org.jspecify.annotations.NullMarked;
