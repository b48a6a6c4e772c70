package io.usher.live.supervisor;

import io.usher.live.estimate.RecentJobs;
import io.usher.simulation.engine.ResponseObserver;

/** Sets the response times of a replay of least-connections beside those that were measured on the same jobs. */
final class ReplayFit implements ResponseObserver {
    /** Two runs of the same jobs differ by up to this factor, since a few long ones land on other servers. */
    private static final double CHANCE = 1.25;

    /** A replay leaves out the seconds that a request takes through the proxy. */
    private static final double PROXY_DELAY = 0.002;

    /** On a busy farm, a change of more than this share of the servers moves the response times by more than chance. */
    private static final double SAME_FARM = 0.05;

    private final RecentJobs.Sample sample;
    private final boolean sameFarm;
    private double measured;
    private double replayed;
    private int jobs;

    /** @param servers those of the replay. If the jobs ran on more or fewer, their times say nothing of it. */
    ReplayFit(RecentJobs.Sample sample, int servers) {
        this.sample = sample;
        sameFarm = Math.abs(sample.servers() - servers) <= SAME_FARM * servers;
    }

    @Override
    public void ended(int job, double response) {
        if (sameFarm && !Double.isNaN(sample.responses()[job])) {
            measured += sample.responses()[job];
            replayed += response;
            jobs++;
        }
    }

    /** Whether jobs took clearly longer than in the replay. Either Usher does harm, or the replay is wrong. */
    boolean slower() {
        return measured > CHANCE * replayed + jobs * PROXY_DELAY;
    }
}
