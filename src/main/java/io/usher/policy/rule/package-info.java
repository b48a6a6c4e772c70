/** The plain rules, which look only at the present. */
@NullMarked
package io.usher.policy.rule;

import org.jspecify.annotations.NullMarked;
