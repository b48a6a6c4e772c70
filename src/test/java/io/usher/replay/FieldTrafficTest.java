package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.LiveState;
import io.usher.live.job.TrackedJob;
import io.usher.testing.RunsConcurrently;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Farms that a limit can starve. On each, holding is about as good as least-connections, or better. */
class FieldTrafficTest {
    private static final String HOLD = "hold: true,";

    private static double mean(List<TrafficCase.Comparison> runs, ToDoubleFunction<TrafficCase.Comparison> figure) {
        return runs.stream().mapToDouble(figure).average().orElseThrow();
    }

    private static LiveState stateAfter(FieldCase field) {
        return field.draw(1).run(HOLD).state;
    }

    /** On some of these, least-connections differs from itself by a tenth when it breaks its ties otherwise. */
    @RunsConcurrently
    @ParameterizedTest
    @EnumSource
    void neitherTheMeanNorTheTailNorAnyRouteSuffers(FieldCase field) {
        assertNoHarm(field, HOLD);
    }

    @RunsConcurrently
    @ParameterizedTest
    @EnumSource
    void norDoTheyWithAPatience(FieldCase field) {
        assertNoHarm(field, "hold: {patience: 30},");
    }

    private static void assertNoHarm(FieldCase field, String hold) {
        List<TrafficCase.Comparison> runs = LongStream.of(1, 2)
                .mapToObj(seed -> field.draw(seed).compare(hold))
                .toList();
        assertThat(mean(runs, TrafficCase.Comparison::meanRatio)).isLessThan(1.15);
        assertThat(mean(runs, TrafficCase.Comparison::p99Ratio)).isLessThan(1.3);
        assertThat(runs).allSatisfy(run -> {
            assertThat(run.worstRouteRatio()).isLessThan(2);
            assertThat(run.sidecar().unanswered).isLessThanOrEqualTo(run.plain().unanswered);
        });
    }

    @Test
    void distantServersGetTheirNextJobEarlyAndSoHoldingGains() {
        TrafficCase.Comparison result = FieldCase.DISTANT.draw(1).compare(HOLD);
        assertThat(result.sidecar().state.servers())
                .extracting(LiveState.Queue::limit)
                .containsOnly(1);
        assertThat(result.meanRatio()).isLessThan(0.85);
    }

    @Test
    void jobsThatLingerAtWorkAreNotTakenForIdle() {
        LiveState state = stateAfter(FieldCase.WAVES);
        assertThat(state.servers()).extracting(LiveState.Queue::limit).containsOnly(8);
        assertThat(state.doubt()).isNull();
    }

    @Test
    void whereManyRequestsGoPastNoGainIsClaimed() {
        LiveState state = stateAfter(FieldCase.STARVED);
        assertThat(state.bypassed().share()).isBetween(0.27, 0.33);
        assertThat(state.doubt()).contains("go past Usher");
        assertThat(state.rule().replay()).isNull();
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"true, 0.7", "false, 0.4"})
    void aStreamThatItsClientEndsCountsAsLoadOnlyIfItKeepsAWorker(boolean keepsWorker, double load) {
        TrafficCase traffic = new TrafficCase(1).servers(3, BackendShape.workers(4, 1));
        FieldCase.threeRoutes(traffic, 0.4 * 12, 0.17, 0, 400);
        // The workers show only while jobs wait.
        FieldCase.threeRoutes(traffic, 0.5 * 12, 0.17, 30, 60);
        traffic.stream(
                0.3 * 12 / 5,
                0,
                400,
                time -> new ProxyRequest(
                        time,
                        TrackedJob.of(null, null, "/events"),
                        2 + 6 * traffic.random.nextDouble(),
                        ProxyRequest.CLIENT_CLOSED,
                        keepsWorker));
        TrafficCase.Run run = traffic.run(HOLD);
        assertThat(run.state.servers()).extracting(LiveState.Queue::workers).containsOnly(4);
        assertThat(run.state.estimates().load()).isBetween(load - 0.1, load + 0.1);
        assertThat(run.log).noneMatch(line -> line.contains("failing"));
    }

    @Test
    void aSurgeTimesOutNoRequestThatLeastConnectionsWouldHaveAnswered() {
        TrafficCase traffic = FieldCase.SURGE.draw(1);
        double longest =
                traffic.run(null).responses.stream().max(Double::compare).orElseThrow();
        traffic.patience = 1.3 * longest;
        assertThat(traffic.run(HOLD).unanswered).isZero();
    }

    @RunsConcurrently
    @Test
    void smallBatchesOfUnlikeJobsAreFoundOutAfterALongCalm() {
        List<TrafficCase.Comparison> runs = LongStream.rangeClosed(1, 6)
                .mapToObj(seed -> {
                    TrafficCase traffic = new TrafficCase(seed).servers(3, ServerModel.batching(4, 0.3, 1));
                    FieldCase.threeRoutes(traffic, 1.2, 0.5, 0, 300);
                    return FieldCase.threeRoutes(traffic, 5, 0.5, 300, 600).compare(HOLD);
                })
                .toList();
        assertThat(mean(runs, TrafficCase.Comparison::meanRatio)).isLessThan(1.15);
    }

    @RunsConcurrently
    @Test
    void batchesOfShortJobsOfVeryUnlikeSizesAreFoundOut() {
        TrafficCase traffic = new TrafficCase(1).servers(2, ServerModel.batching(8, 0.05, 1));
        traffic.stream(250, 0, 20, time -> ProxyRequest.of(time, "/a", null, 0.02 * traffic.noise(1.4)));
        traffic.compare(HOLD).assertNoHarm();
    }

    /** Two jobs at such a server show two workers as well as any, and only its throughput tells that it has one. */
    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void serversThatShrinkAgainUnderTheirLimitsAreLeftTheirQueues(long seed) {
        TrafficCase traffic = new TrafficCase(seed).servers(4, ServerModel.growing(1, 2, 2, 4, 1));
        FieldCase.threeRoutes(traffic, 0.75 * 8, 0.12, 0, 150);
        assertThat(traffic.compare(HOLD).meanRatio()).isLessThan(1.5);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void processesThatLookedLikeOneWorkerInACalmAreFoundOutByTheirThroughput(long seed) {
        TrafficCase traffic = new TrafficCase(seed).servers(10, ServerModel.processes(2, 1, 1));
        traffic.stream(8, 0, 100, time -> ProxyRequest.of(time, "/a", null, 0.5));
        traffic.stream(34, 100, 250, time -> ProxyRequest.of(time, "/a", null, 0.5));
        assertThat(traffic.compare(HOLD).meanRatio()).isLessThan(1.5);
    }

    @RunsConcurrently
    @Test
    void cacheHitsAreNotTakenForABatch() {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(2, 1));
        FieldCase.threeRoutes(traffic, 0.85 * 8, 0.12, 0, 100);
        traffic.stream(3, 0, 100, time -> ProxyRequest.of(time, "/item", null, 0.0005));
        LiveState state = traffic.run(HOLD).state;
        assertThat(state.servers()).extracting(LiveState.Queue::limit).containsOnly(2);
    }

    @RunsConcurrently
    @Test
    void theServersSeeTheWholeQueueForAWhileAfterOneIsAdded() {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(1, 1));
        traffic.listed = 3;
        FieldCase.threeRoutes(traffic, 2.5, 0.085, 0, 90).at(40, run -> run.setServers.accept(TrafficCase.ids(4)));
        List<Boolean> holding = new ArrayList<>();
        for (double time : new double[] {39, 50, 85}) {
            traffic.at(
                    time,
                    run -> holding.add(!run.tracker.state().hold().reason().startsWith("Few")));
        }
        traffic.run(HOLD);
        assertThat(holding).containsExactly(true, false, true);
    }
}
