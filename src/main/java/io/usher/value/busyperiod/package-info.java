/**
 * The value functions of FCFS and preemptive LCFS. Both follow from how many jobs join a queue during a busy period.
 */
@NullMarked
package io.usher.value.busyperiod;

import org.jspecify.annotations.NullMarked;
