/** Helpers for the text of messages and documents. */
@NullMarked
package io.usher.model.text;

import org.jspecify.annotations.NullMarked;
