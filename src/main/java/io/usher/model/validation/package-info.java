/** The limits on input, the checks on single fields, and the error that they raise. */
@NullMarked
package io.usher.model.validation;

import org.jspecify.annotations.NullMarked;
