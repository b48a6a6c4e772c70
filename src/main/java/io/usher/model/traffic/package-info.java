/** The jobs that arrive: when, and of which classes. */
@NullMarked
package io.usher.model.traffic;

import org.jspecify.annotations.NullMarked;
