/** Takes a site's requests, asks the tracker for a server for each, and passes them on. */
@NullMarked
package io.usher.relay;

import org.jspecify.annotations.NullMarked;
