/**
 * First policy iteration (fpi): take the action of least cost, on the assumption that a basis places all later jobs
 * (2012 paper, section 2.2; 2016 paper, section 5.1).
 */
@NullMarked
package io.usher.policy.fpi;

import org.jspecify.annotations.NullMarked;
