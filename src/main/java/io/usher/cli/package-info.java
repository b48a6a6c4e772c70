/** The commands. They translate and hold no logic, and they do not start Spring. */
@NullMarked
package io.usher.cli;

import org.jspecify.annotations.NullMarked;
