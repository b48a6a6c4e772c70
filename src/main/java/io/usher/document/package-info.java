/** Reads and writes JSON and YAML as people save them, and says exactly what is wrong with a bad one. */
@NullMarked
package io.usher.document;

import org.jspecify.annotations.NullMarked;
