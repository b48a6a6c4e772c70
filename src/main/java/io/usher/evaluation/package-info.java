/** What a user would gain: comparisons of policies, fits to a trace, and the papers' experiments. */
@NullMarked
package io.usher.evaluation;

import org.jspecify.annotations.NullMarked;
