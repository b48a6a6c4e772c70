/** Tables that are costly to compute: how they are keyed, shared and paid for. */
@NullMarked
package io.usher.value.table;

import org.jspecify.annotations.NullMarked;
