/** The laws of job sizes, holding costs and gaps between arrivals. */
@NullMarked
package io.usher.model.distribution;

import org.jspecify.annotations.NullMarked;
