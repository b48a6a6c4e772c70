package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.LiveState;
import io.usher.testing.RunsConcurrently;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** With hold on, every kind of ordinary traffic is still within a tenth of least-connections, and so are these. */
class HoldingTrafficTest extends OrdinaryTrafficTest {
    @Override
    String fields() {
        return "hold: true,";
    }

    private static TrafficCase fiveRoutes(int workers, double rate, double seconds, double capacity) {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(workers, 1));
        return traffic.stream(rate, 0, seconds, time -> FiveRoutes.request(traffic.random, time, capacity / rate));
    }

    private static List<Integer> limits(TrafficCase.Comparison result) {
        return result.sidecar().state.servers().stream()
                .map(LiveState.Queue::limit)
                .toList();
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"1, 0.45", "4, 0.85"})
    void shortJobsGoFirstOnceTheWorkersAreLearned(int workers, double mostMean) {
        TrafficCase traffic = fiveRoutes(workers, 60, 300, 0.85 * 4 * workers);
        traffic.warmUp = 30;
        TrafficCase.Comparison result = traffic.compare(fields());
        assertThat(limits(result)).containsOnly(workers);
        assertThat(result.meanRatio()).isLessThan(mostMean);
        assertThat(result.p99Ratio()).isLessThan(1.1);
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"1, 2", "2, 1", "4, 8", "8, 4"})
    void theLimitFollowsWorkersThatDoubleOrHalve(int before, int after) {
        TrafficCase traffic = fiveRoutes(before, 60, 100, 0.8 * 4 * before);
        double meanSize = 0.8 * 4 * before / 60;
        traffic.stream(60.0 * after / before, 100, 300, time -> FiveRoutes.request(traffic.random, time, meanSize));
        traffic.at(
                100,
                run -> TrafficCase.ids(4).forEach(id -> run.proxy.backend(id).reshape(BackendShape.workers(after, 1))));
        traffic.warmUp = 100;
        assertThat(limits(traffic.compare(fields()).assertNoHarm())).containsOnly(after);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void aRateLimiterOnOneRouteDoesNotTurnHoldingOff(int workers) {
        TrafficCase traffic = fiveRoutes(workers, 60, 200, 0.85 * 4 * workers);
        traffic.stream(0.05 * 33, 0, 200, time -> ProxyRequest.withoutWorker(time, "/ping", 0.001, 429));
        traffic.warmUp = 30;
        TrafficCase.Run run = traffic.run(fields());
        assertThat(run.log).noneMatch(line -> line.contains("turn jobs away") || line.contains("is now"));
        assertThat(run.state.hold().active()).isTrue();
    }

    /** The new servers take on the held jobs too, which least-connections leaves where they are. So all jobs count. */
    @Test
    @Override
    void newServersRelieveAnOverloadedOneAtOnce() {
        TrafficCase traffic = fiveRoutes(1, 60, 80, 0.8 * 4).at(20, run -> run.setServers.accept(TrafficCase.ids(4)));
        traffic.listed = 1;
        assertThat(traffic.compare(fields()).meanRatio()).isLessThan(0.9);
    }

    @Test
    void aBurstOnServersThatHaveNoLimitIsNotHeld() {
        TrafficCase traffic = fiveRoutes(1000, 30, 200, 6);
        traffic.stream(600, 150, 155, time -> FiveRoutes.request(traffic.random, time, 0.2));
        TrafficCase.Comparison result = traffic.compare(fields());
        assertThat(result.meanRatio()).isLessThan(1.001);
        assertThat(limits(result)).containsOnlyNulls();
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(ints = {1, 4})
    void aTenthOfTheCompletionsMayBeLost(int workers) {
        TrafficCase traffic = fiveRoutes(workers, 60, 300, 0.8 * 4 * workers);
        traffic.lostShare = 0.1;
        traffic.compare(fields()).assertNoHarm();
    }

    @Test
    void aSurgeOfClientsThatGiveUpAndAskAgainIsMostlyAnswered() {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(2, 1));
        FieldCase.threeRoutes(FieldCase.threeRoutes(traffic, 0.7 * 8, 0.12, 0, 150), 0.9 * 8, 0.12, 60, 80);
        traffic.patience = 2;
        traffic.retriesAfterLeaving = 2;
        TrafficCase.Comparison result = traffic.compare(fields());
        assertThat(result.plain().unanswered).isGreaterThan(traffic.requests.size() / 2);
        assertThat(result.sidecar().unanswered).isLessThan(traffic.requests.size() / 10);
    }

    @Test
    void underOverloadAsManyJobsEndAndNoneIsRefused() {
        TrafficCase traffic = fiveRoutes(2, 60, 300, 1.3 * 8);
        traffic.timeout = Double.POSITIVE_INFINITY;
        List<Integer> ended = new ArrayList<>();
        TrafficCase.Comparison result =
                traffic.at(300, run -> ended.add(run.responses.size())).compare(fields());
        assertThat(result.sidecar().refusals).isZero();
        assertThat((double) ended.get(0)).isGreaterThan(0.99 * ended.get(1));
    }
}
