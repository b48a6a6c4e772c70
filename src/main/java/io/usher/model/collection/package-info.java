/** Collections that the standard library lacks. */
@NullMarked
package io.usher.model.collection;

import org.jspecify.annotations.NullMarked;
