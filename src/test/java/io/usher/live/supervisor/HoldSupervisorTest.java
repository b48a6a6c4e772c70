package io.usher.live.supervisor;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.Losses;
import io.usher.live.estimate.QueueGain;
import io.usher.live.estimate.RecentJobs;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.estimate.Workers;
import io.usher.live.health.BackendHealth;
import io.usher.live.ledger.Backend;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.ReleaseOrder;
import io.usher.testing.TestSystem;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Recent jobs and a farm's estimates in, and the verdict on holding out. */
class HoldSupervisorTest {
    private static final SystemDefinition SYSTEM =
            TestSystem.definition("{learn: true, hold: true, servers: [{id: a}, {id: b}]}");
    private static final Workers ONE = new Workers(1, true, false, false);

    private static ServerEstimate server(int index, Workers workers) {
        return new ServerEstimate(
                index,
                SYSTEM.server(index),
                new Backend(SYSTEM.server(index).id()),
                1,
                workers,
                workers.confirmed() ? workers.count() : ServerEstimate.NO_LIMIT,
                ServerEstimate.NO_LIMIT,
                QueueGain.NONE,
                false,
                new BackendHealth().at(0));
    }

    /** Exponential jobs of a second on one route, at load 0.85. */
    private static boolean holds(Workers second, double lostShare) {
        Random random = new Random(1);
        RecentJobs recent = new RecentJobs();
        double now = 0;
        for (int job = 0; job < RecentJobs.KEPT; job++) {
            now += random.nextExponential() / 1.7;
            recent.add(job, now, 1, 0.8, 1, 0, 2);
            recent.served(job, random.nextExponential());
        }
        FarmEstimate farm =
                FarmEstimate.of(List.of(server(0, ONE), server(1, second)), 1, 1.7, Losses.of(lostShare), false, false);
        return new HoldSupervisor(recent, Runnable::run, line -> {}).review(SYSTEM, farm, false, now);
    }

    @Test
    void holdingStopsWhereLostCompletionsWouldIdleTheWorkersMoreThanItGains() {
        assertThat(holds(ONE, 0)).isTrue();
        assertThat(holds(ONE, 0.04)).isFalse();
    }

    /** After a replay on two servers at load 0.9, of jobs that each waited for this many seconds. */
    private static HoldSupervisor afterReplay(int serversThatWereUp, double wait) {
        Random random = new Random(1);
        RecentJobs recent = new RecentJobs();
        double now = 0;
        for (int job = 0; job < RecentJobs.KEPT; job++) {
            now += random.nextExponential() / 1.8;
            double work = random.nextExponential();
            recent.add(job, now, 1, 0.8, 1, 0, serversThatWereUp);
            recent.served(job, work);
            recent.answered(job, wait + work, true);
        }
        HoldSupervisor supervisor = new HoldSupervisor(recent, Runnable::run, line -> {});
        supervisor.review(
                SYSTEM,
                FarmEstimate.of(List.of(server(0, ONE), server(1, ONE)), 1, 1.8, Losses.NONE, false, false),
                false,
                now);
        return supervisor;
    }

    @Test
    void aReplayIsNotSetBesideTimesThatWereMeasuredOnMoreServers() {
        assertThat(afterReplay(2, 0).unexplained()).isTrue();
        assertThat(afterReplay(8, 0).unexplained()).isFalse();
    }

    @Test
    void timesThatAreLongerThanTheReplaysPutTheLimitsOnTrialAndKeepTheOrder() {
        HoldSupervisor supervisor = afterReplay(2, 20);
        assertThat(supervisor.status(0, 0, ReleaseOrder.UNTUNED, false).active())
                .isTrue();
        assertThat(supervisor.gainless()).isTrue();
        assertThat(supervisor.unexplained()).isTrue();
        assertThat(afterReplay(2, 3).gainless()).isFalse();
    }

    @Test
    void noJobIsHeldBesideAServerThatSharesItsCores() {
        assertThat(holds(new Workers(1, false, false, false), 0)).isTrue();
        assertThat(holds(new Workers(1, false, false, true), 0)).isFalse();
    }
}
