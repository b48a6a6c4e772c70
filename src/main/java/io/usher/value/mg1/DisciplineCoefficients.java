package io.usher.value.mg1;

import io.usher.value.table.PrecomputedTable;

/**
 * What later arrivals do to a job, and it to them, under a discipline that orders jobs by a key. The value function of
 * each such discipline is a sum over single jobs, and over pairs of a job ahead and a job behind (2012 paper, sections
 * 3.2 to 3.4). These are the coefficients of that sum. They hold for one worker and Poisson arrivals.
 */
interface DisciplineCoefficients extends PrecomputedTable {
    /** How long a job with this key waits per unit of work ahead of it. */
    double waitPerWorkAhead(double key);

    /** The cost to later jobs, per unit of this job's work, of a unit of work ahead of it. */
    double futureCostPerWorkAhead(double key);

    /** The time from the start of a job's service to its end. */
    double residenceTime(double remaining, double key);

    /** The cost to later jobs of this job alone. */
    double futureCostAlone(double remaining, double key);
}
