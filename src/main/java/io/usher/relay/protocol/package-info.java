/** Reads HTTP, FastCGI and uwsgi into parts that are ready to be passed on. */
@NullMarked
package io.usher.relay.protocol;

import org.jspecify.annotations.NullMarked;
