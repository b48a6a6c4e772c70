/** The jobs that a basis sends to one server, and integrals over their service times. */
@NullMarked
package io.usher.value.stream;

import org.jspecify.annotations.NullMarked;
