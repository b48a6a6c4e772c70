/** The REST API. It translates between HTTP and the catalog, and holds no logic. */
@NullMarked
package io.usher.api;

import org.jspecify.annotations.NullMarked;
