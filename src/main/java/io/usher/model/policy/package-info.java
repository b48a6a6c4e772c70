/** Policies as users write them. The package policy has their implementations. */
@NullMarked
package io.usher.model.policy;

import org.jspecify.annotations.NullMarked;
