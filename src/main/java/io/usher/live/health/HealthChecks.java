package io.usher.live.health;

import io.usher.live.observation.Outcome;

/** Judges each server by the outcomes of its jobs, beside those of its peers. */
public final class HealthChecks {
    /** A client seldom gives up on an overdue job, so four in a row take a server out. */
    private static final double CHANCE_OF_A_TIMEOUT = 0.05;

    private final ClassFailureRates failureRates = new ClassFailureRates();
    private final SheddingDetector shedding = new SheddingDetector();

    /** @param found the jobs that were at the server when this one came */
    public void observe(BackendHealth server, Outcome outcome, String jobClass, int found, double now) {
        switch (outcome) {
            case WORK -> {
                server.succeeded(now);
                failureRates.succeeded(jobClass, server);
                shedding.served(server, found);
            }
            case STREAM, CLIENT_ERROR -> server.answered();
            case REFUSAL, FAULT -> {
                if (outcome == Outcome.REFUSAL && shedding.refused(server, found)) {
                    server.refusedWhenFull();
                } else {
                    server.failed(failureRates.failed(jobClass, server), now);
                }
            }
            case TIMEOUT -> server.failed(CHANCE_OF_A_TIMEOUT, now);
            case NOTHING -> {}
        }
    }

    /** Whether the servers turn jobs away when they are full. Queues must then be kept even, whatever the sizes. */
    public boolean shedding() {
        return shedding.shedding();
    }

    /** The number of jobs with which the server turns another away, or the largest int if none is known. */
    public int fullAt(BackendHealth server) {
        return shedding.fullAt(server);
    }
}
