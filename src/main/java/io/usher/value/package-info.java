/**
 * Value functions. The value of a state is the cost still to come from it, less the long-run mean over the same time.
 * Only differences between values matter. Each family of queues has a subpackage.
 *
 * <p>Throughout, λ is an arrival rate, X a service time, ρ = λE[X] the load, H a holding cost and u a backlog. Papers
 * are named by their year; docs/methods.md has the references.
 */
@NullMarked
package io.usher.value;

import org.jspecify.annotations.NullMarked;
