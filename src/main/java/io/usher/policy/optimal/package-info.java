/** Policies that are iterated to the optimum on a finite model. */
@NullMarked
package io.usher.policy.optimal;

import org.jspecify.annotations.NullMarked;
