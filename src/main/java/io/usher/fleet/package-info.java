/** Reaches beyond one instance: the others' events through Redis, and the servers behind a DNS name. */
@NullMarked
package io.usher.fleet;

import org.jspecify.annotations.NullMarked;
