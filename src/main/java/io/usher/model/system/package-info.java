/** A whole system, and the checks that span its parts. */
@NullMarked
package io.usher.model.system;

import org.jspecify.annotations.NullMarked;
