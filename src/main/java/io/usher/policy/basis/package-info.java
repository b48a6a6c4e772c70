/** Bases: what each sends to every server, and how to follow it job by job. */
@NullMarked
package io.usher.policy.basis;

import org.jspecify.annotations.NullMarked;
