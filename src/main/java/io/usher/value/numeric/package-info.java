/** Numerical methods that several families of value functions use. */
@NullMarked
package io.usher.value.numeric;

import org.jspecify.annotations.NullMarked;
