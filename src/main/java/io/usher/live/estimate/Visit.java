package io.usher.live.estimate;

import io.usher.live.ledger.InFlightJob;

/**
 * One job's stay at a server, as it is seen from outside.
 * @param ended infinite while the job is still there
 * @param expected its expected service time; NaN if the job only took up a worker, and is no evidence itself
 * @param lingered whether so many later jobs ended before it that it may have been an idle connection
 */
public record Visit(double admitted, double ended, double expected, boolean lingered) {
    public static Visit ofPresent(InFlightJob job) {
        return new Visit(job.admitted, Double.POSITIVE_INFINITY, Double.NaN, job.lingers());
    }
}
