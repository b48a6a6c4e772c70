/** The entry point. */
@NullMarked
package io.usher;

import org.jspecify.annotations.NullMarked;
