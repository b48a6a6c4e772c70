/** A system, a job and the state of a queue: immutable, and validated once. */
@NullMarked
package io.usher.model;

import org.jspecify.annotations.NullMarked;
