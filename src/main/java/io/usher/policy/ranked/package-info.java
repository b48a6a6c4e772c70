/** The policy whose value function is fitted by simulation. */
@NullMarked
package io.usher.policy.ranked;

import org.jspecify.annotations.NullMarked;
