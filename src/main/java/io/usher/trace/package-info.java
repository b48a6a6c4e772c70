/** Readers of users' trace and log files. */
@NullMarked
package io.usher.trace;

import org.jspecify.annotations.NullMarked;
