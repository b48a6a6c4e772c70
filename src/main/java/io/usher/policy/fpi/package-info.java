/** One step of policy iteration: the cost of each action, given the value functions of the queues under a basis. */
@NullMarked
package io.usher.policy.fpi;

import org.jspecify.annotations.NullMarked;
