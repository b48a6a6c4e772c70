package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.LiveState;
import io.usher.live.job.TrackedJob;
import io.usher.testing.RunsConcurrently;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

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
        List<TrafficCase.Comparison> runs = LongStream.of(1, 2)
                .mapToObj(seed -> field.draw(seed).compare(HOLD))
                .toList();
        assertThat(mean(runs, TrafficCase.Comparison::meanRatio)).isLessThan(1.15);
        assertThat(mean(runs, TrafficCase.Comparison::p99Ratio)).isLessThan(1.3);
        assertThat(runs).allSatisfy(run -> {
            assertThat(run.worstRouteRatio()).isLessThan(2);
            assertThat(run.sidecar().unanswered).isLessThanOrEqualTo(run.plain().unanswered);
        });
    }

    @Test
    void onlyTheDistantServersGetAJobMoreAndNoGainIsClaimed() {
        LiveState state = stateAfter(FieldCase.DISTANT);
        assertThat(state.servers()).extracting(LiveState.Queue::limit).containsExactly(1, 1, 2, 2);
        assertThat(state.doubt()).contains("depend on its queues");
        assertThat(state.hold().gain()).isNull();
    }

    @Test
    void jobsThatLingerAtWorkAreNotTakenForIdleAndTheGainIsClaimed() {
        LiveState state = stateAfter(FieldCase.WAVES);
        assertThat(state.servers()).extracting(LiveState.Queue::limit).containsOnly(8);
        assertThat(state.doubt()).isNull();
        assertThat(state.hold().gain()).isPositive();
    }

    @Test
    void whereManyRequestsGoPastNoGainIsClaimed() {
        LiveState state = stateAfter(FieldCase.STARVED);
        assertThat(state.bypassed().share()).isBetween(0.27, 0.33);
        assertThat(state.doubt()).contains("go past Usher");
        assertThat(state.hold().gain()).isNull();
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
}
