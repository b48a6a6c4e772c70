/** Policies: one small interface that scores the servers, and one registry that builds each from its definition. */
@NullMarked
package io.usher.policy;

import org.jspecify.annotations.NullMarked;
