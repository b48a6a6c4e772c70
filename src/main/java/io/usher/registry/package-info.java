/** The list of all policies, and the one place that builds them. */
@NullMarked
package io.usher.registry;

import org.jspecify.annotations.NullMarked;
