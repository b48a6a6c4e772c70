/** Value functions of single queues, and the workshop in which their tables are built. A subpackage per family. */
@NullMarked
package io.usher.value;

import org.jspecify.annotations.NullMarked;
