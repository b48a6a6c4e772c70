/** FCFS and preemptive LCFS, which both follow from one function: how many jobs join during a busy period. */
@NullMarked
package io.usher.value.busy;

import org.jspecify.annotations.NullMarked;
