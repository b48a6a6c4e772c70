/** What a policy sees when it decides: the new job, and each server's queue. */
@NullMarked
package io.usher.model.state;

import org.jspecify.annotations.NullMarked;
