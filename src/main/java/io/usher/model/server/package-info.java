/** A server as users define it. */
@NullMarked
package io.usher.model.server;

import org.jspecify.annotations.NullMarked;
