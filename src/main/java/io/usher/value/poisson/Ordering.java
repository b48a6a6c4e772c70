package io.usher.value.poisson;

import io.usher.value.Table;

/**
 * What later arrivals do to a job under a discipline that orders by a key. The value function of each such discipline
 * is a sum over single jobs, and over pairs of a job ahead and a job behind; these are its coefficients.
 */
interface Ordering extends Table {
    /** How long a job with this key waits per unit of work ahead of it. */
    double stretch(double key);

    /** The cost to later jobs, per unit of this job's work, of a unit of work ahead of it. */
    double pressure(double key);

    /** The time from the start of a job's service to its end. */
    double span(double remaining, double key);

    /** The cost to later jobs of this job alone. */
    double burden(double remaining, double key);
}
