package io.usher.live.estimate;

/**
 * One job's stay at a server, as it is seen from outside.
 * @param ended infinite while the job is still there
 * @param expected its expected service time; NaN if the job only took up a worker, and is no evidence itself
 */
public record Visit(double admitted, double ended, double expected, String jobClass) {
    Visit asNoEvidence() {
        return new Visit(admitted, ended, Double.NaN, jobClass);
    }
}
