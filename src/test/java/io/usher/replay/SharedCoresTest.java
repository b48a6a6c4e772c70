package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.RunsConcurrently;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Farms with more workers than cores, of which Usher is told only the names. */
class SharedCoresTest {
    private static final String HOLD = "hold: true,";

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"POOL, 0.4", "POOLS, 0.4", "THREADS, 0.4", "LOOPS, 0.3", "DATABASE, 0.7", "JVM, 0.7", "SINGLE, 0.3"})
    void aSurgeCostsFarLessThanBehindLeastConnections(CoresCase farm, double mostMean) {
        TrafficCase.Comparison result = farm.surges(1, 2).compare(HOLD);
        assertThat(result.meanRatio()).isLessThan(mostMean);
        assertThat(result.p99Ratio()).isLessThan(1.15);
    }

    @RunsConcurrently
    @ParameterizedTest
    @EnumSource(names = {"POOL", "POOLS", "LOOPS"})
    void inASpikeMostRequestsAreAnsweredAndNoServerIsTakenForHung(CoresCase farm) {
        TrafficCase.Comparison result = farm.spikes(1, 2).compare("hold: {patience: 5},");
        assertThat(result.costRatio()).isLessThan(0.2);
        assertThat(result.sidecar().log).noneMatch(line -> line.contains("hung"));
    }

    @RunsConcurrently
    @Test
    void clientsThatLeaveShowTheirPatience() {
        TrafficCase.Comparison result = CoresCase.POOL.spikes(1, 2).compare(HOLD);
        assertThat(result.costRatio()).isLessThan(0.25);
        assertThat(result.sidecar().log).noneMatch(line -> line.contains("hung"));
    }

    /** Without the lane, a page would wait for one of the crawler's requests to end, which is 0.25 s on average. */
    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"''", "'limit: 2'"})
    void pagesPassACrawlersLongRequestsWhetherOrNotTheCoresAreDeclared(String server) {
        TrafficCase traffic = new TrafficCase(1).servers(1, ServerModel.application(20, 2, 1, 1));
        traffic.serverFields = server;
        traffic.warmUp = 60;
        traffic.stream(40, 0, 150, time -> ProxyRequest.of(time, "/page", null, 0.02 * traffic.noise(0.3)));
        for (int connection = 0; connection < 8; connection++) {
            traffic.at(30, run -> crawl(run, traffic.random));
        }
        assertThat(traffic.compare(HOLD).meanRatio()).isLessThan(0.8);
    }

    private static void crawl(TrafficCase.Run run, Random random) {
        if (run.loop.now() < 150) {
            run.proxy.send(
                    ProxyRequest.of(run.loop.now(), "/archive", null, 0.4 + 0.2 * random.nextDouble()),
                    reply -> run.loop.after(0, () -> crawl(run, random)));
        }
    }

    @RunsConcurrently
    @Test
    void holdingGoesOnWhileTheOnlyServerIsSlow() {
        TrafficCase traffic = CoresCase.POOL.steady(0.8, 1, 1);
        traffic.warmUp = 0;
        traffic.requests.replaceAll(request -> request.time() < 80
                ? request
                : new ProxyRequest(request.time(), request.job(), 8 * request.work(), request.status(), true));
        assertThat(traffic.run(HOLD).state.held()).isGreaterThan(300);
    }

    /** The route waits for a partner, and keeps no core. Others wait for a few seconds, until that is found out. */
    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"1500, 1, 80, 1", "1500, 1, 80, 2", "1500, 1, 80, 3", "20, 90, 3, 1"})
    void aRouteThatOnlyWaitsDoesNotKeepTheLimitsFull(double rate, double seconds, double wait, long seed) {
        TrafficCase traffic = CoresCase.LOOPS.steady(0.8, seed, 2);
        traffic.stream(rate, 110, 110 + seconds, time -> ProxyRequest.withoutWorker(time, "/partner", wait, 200));
        assertThat(traffic.run(HOLD).byRoute.get("/ping").getMax()).isLessThan(10);
    }

    @RunsConcurrently
    @Test
    void noPolicyIsReplayedForJobsThatCanAllWait() {
        assertThat(CoresCase.SINGLE.steady(0.8, 1, 2).run(HOLD).state.rule()).satisfies(rule -> {
            assertThat(rule.cause()).hasToString("held");
            assertThat(rule.replay()).isNull();
        });
    }
}
