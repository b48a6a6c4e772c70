package io.usher.replay;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.health.BackendStatus;
import io.usher.live.job.NameWords;
import io.usher.live.job.TrackedJob;
import io.usher.testing.RunsConcurrently;
import java.util.ArrayList;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Traffic that every site has. On each kind, the sidecar is within a tenth of least-connections on the same jobs, or
 * better.
 */
class OrdinaryTrafficTest {
    private static final double SECONDS = 400;
    private static final BackendShape ONE_WORKER = BackendShape.workers(1, 1);

    /** The fields that the system has besides learn and its servers. */
    String fields() {
        return "";
    }

    /** 22 jobs a second, of which four in five take 50 ms and the rest 400 ms. */
    private static TrafficCase usual(int servers, BackendShape shape, double rate) {
        TrafficCase traffic = new TrafficCase(1).servers(servers, shape);
        return traffic.stream(
                rate,
                0,
                SECONDS,
                time -> traffic.random.nextInt(5) > 0
                        ? ProxyRequest.of(time, "/item", null, 0.05 * traffic.noise(0.1))
                        : ProxyRequest.of(time, "/report", null, 0.4 * traffic.noise(0.1)));
    }

    private static TrafficCase usual() {
        return usual(4, ONE_WORKER, 22);
    }

    private static TrafficCase withBursts(TrafficCase traffic, String route, int status, double gap) {
        for (double time = 20; time < SECONDS; time += 2) {
            for (int i = 0; i < 12; i++) {
                traffic.requests.add(ProxyRequest.withoutWorker(time + i * gap, route, 0.002, status));
            }
        }
        return traffic;
    }

    /** A rare route is shown only as its hash. */
    private static String hashed(String name) {
        return NameWords.hashed(name, "", new ArrayList<>());
    }

    private static double size(TrafficCase.Comparison result, String name) {
        return result.sidecar().state.estimates().classes().stream()
                .filter(kind -> hashed(kind.name()).equals(hashed(name)))
                .findFirst()
                .orElseThrow()
                .meanSize();
    }

    private static void assertNoServerWasTakenOut(TrafficCase.Comparison result) {
        assertThat(result.sidecar().log).noneMatch(line -> line.contains("is now"));
    }

    @Test
    void withNoFaultTheRoutesBringAGain() {
        TrafficCase.Comparison result = usual().compare(fields());
        assertThat(result.meanRatio()).isLessThan(0.9);
        assertThat(result.sidecar().state.servers())
                .allMatch(queue -> queue.workers() == 1 && queue.workersConfirmed());
    }

    @Test
    void aServerThatRefusesEveryJobLosesItsShareAndTeachesNothing() {
        TrafficCase.Comparison result = usual().at(
                        30, run -> run.proxy.backend("s1").failWith(429))
                .compare(fields())
                .assertNoHarm();
        assertThat(result.sidecar().refused()).isLessThan(0.02);
        assertThat(result.sidecar().state.servers()).allMatch(queue -> queue.speed() == 1);
        assertClose(size(result, "/item"), 0.05, 0.05);
    }

    @Test
    void serversThatRefuseWhenFullRefuseNoMoreAndStayIn() {
        TrafficCase traffic = usual(4, ONE_WORKER, 26.7);
        traffic.mostWaiting = 2;
        TrafficCase.Comparison result = traffic.compare(fields()).assertNoHarm();
        assertThat(result.plain().refused()).isGreaterThan(0.005);
        assertNoServerWasTakenOut(result);
    }

    @Test
    void theNearestOfServersThatRefuseWhenFullIsNotFilledFirst() {
        BackendShape shape = BackendShape.workers(8, 1);
        TrafficCase traffic = new TrafficCase(1).servers(1, shape).servers(3, ServerModel.distant(shape, 0.02));
        traffic.mostWaiting = 2;
        traffic.stream(1100, 0, 20, time -> ProxyRequest.of(time, "/item", null, 0.02 * traffic.noise(0.6)));
        traffic.compare(fields()).assertNoHarm();
    }

    @Test
    void whereCompletionsGetLostAServerThatIsSurelyIdleIsPreferred() {
        TrafficCase traffic = new TrafficCase(1).servers(10, ONE_WORKER);
        traffic.lostShare = 0.02;
        traffic.stream(6, 0, 2000, time -> ProxyRequest.of(time, "/item", null, 0.5 * traffic.noise(1.4)));
        traffic.timeout = 1000;
        traffic.compare(fields()).assertNoHarm();
    }

    @Test
    void aSmallServerThatIsFullIsPassedOverForALargeOneWithMoreJobs() {
        TrafficCase traffic =
                new TrafficCase(1).servers(2, BackendShape.workers(2, 1)).servers(1, BackendShape.workers(8, 1));
        traffic.mostWaiting = 2;
        traffic.stream(18, 0, 300, time -> ProxyRequest.of(time, "/item", null, 0.5 * traffic.noise(1)));
        TrafficCase.Comparison result = traffic.compare(fields()).assertNoHarm();
        assertThat(result.sidecar().refused()).isLessThan(result.plain().refused() / 3);
    }

    @Test
    void aFastSingleWorkerThatRefusesWhenFullIsNotFilledFirst() {
        TrafficCase traffic = new TrafficCase(1)
                .servers(1, BackendShape.workers(8, 1))
                .servers(1, BackendShape.workers(1, 2))
                .servers(1, BackendShape.workers(4, 2));
        traffic.mostWaiting = 2;
        traffic.stream(21, 0, 200, time -> ProxyRequest.of(time, "/item", null, 0.5 * traffic.noise(0.3)));
        traffic.compare(fields()).assertNoHarm();
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4})
    void burstsOfErrorsThatTakeTheEmptiestServerOutDoNotKeepItOut(long seed) {
        TrafficCase traffic = new TrafficCase(seed).servers(3, BackendShape.workers(4, 1));
        traffic.servers(1, BackendShape.workers(4, 3));
        traffic.stream(960, 0, 30, time -> ProxyRequest.of(time, "/item", null, 0.02 * traffic.noise(0.6)));
        for (double time = 1; time < 30; time += 0.1 * traffic.random.nextExponential()) {
            for (int i = 0; i < 12; i++) {
                traffic.requests.add(ProxyRequest.withoutWorker(time + i * 0.001, "/item", 0.002, 500));
            }
        }
        traffic.compare(fields()).assertNoHarm();
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"/item, 400, 0", "/bad, 400, 0.003", "/bad, 500, 0", "/bad, 500, 0.003", "/item, 500, 0.003"})
    void burstsOfQuickErrorsEraseNoQueueAndEjectNoServer(String route, int status, double gap) {
        TrafficCase.Comparison result =
                withBursts(usual(), route, status, gap).compare(fields()).assertNoHarm();
        assertThat(result.p99Ratio()).isLessThan(1.25);
        assertNoServerWasTakenOut(result);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(doubles = {0, 3, 100})
    void oneAbsurdHintMovesNothing(double when) {
        TrafficCase traffic = new TrafficCase(1).servers(4, ONE_WORKER);
        traffic.stream(22, 0, SECONDS, time -> {
            double bytes = 1000 * traffic.noise(0.8);
            return ProxyRequest.of(time, "/upload", bytes, 0.00012 * bytes);
        });
        traffic.requests.add(ProxyRequest.of(when, "/upload", 1e7, 0.12));
        TrafficCase.Comparison result = traffic.compare(fields()).assertNoHarm();
        assertClose(size(result, "/upload"), 0.12, 0.1);
        assertThat(result.meanRatio()).isLessThan(when == 0 ? 1.02 : 0.95);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(doubles = {0.1, 10})
    void aSuddenChangeInEverySizeIsNotTakenForOneInSpeeds(double factor) {
        TrafficCase traffic = new TrafficCase(1).servers(4, ONE_WORKER);
        traffic.stream(25, 0, 100, time -> ProxyRequest.of(time, "/page", null, 0.12 * traffic.noise(0.5)));
        traffic.stream(
                25 / factor,
                100,
                100 + 200 * factor,
                time -> ProxyRequest.of(time, "/page", null, 0.12 * factor * traffic.noise(0.5)));
        assertThat(traffic.compare(fields()).assertNoHarm().sidecar().state.servers())
                .allMatch(queue -> queue.speed() == 1);
    }

    @Test
    void newServersRelieveAnOverloadedOneAtOnce() {
        TrafficCase traffic = usual().at(20, run -> run.setServers.accept(TrafficCase.ids(4)));
        traffic.listed = 1;
        traffic.warmUp = 20;
        traffic.requests.removeIf(request -> request.time() > 80);
        traffic.compare(fields()).assertNoHarm();
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(ints = {101, 200})
    void idleConnectionsAreNeitherWorkNorAHang(int status) {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(4, 1));
        traffic.stream(40, 0, SECONDS, time -> ProxyRequest.of(time, "/page", null, 0.3 * traffic.noise(0.3)));
        traffic.stream(
                1,
                0,
                SECONDS,
                time -> ProxyRequest.withoutWorker(time, "/socket", 8 + 17 * traffic.random.nextDouble(), status));
        assertNoServerWasTakenOut(traffic.compare(fields()).assertNoHarm());
    }

    @Test
    void aRouteThatOutlivesTheLeaseIsLearned() {
        TrafficCase traffic = usual(4, ONE_WORKER, 15);
        traffic.timeout = 600;
        IntStream.range(0, 4).forEach(i -> traffic.requests.add(ProxyRequest.of(20 + 90 * i, "/export", null, 75)));
        TrafficCase.Comparison result = traffic.compare(fields()).assertNoHarm();
        assertClose(size(result, "/export"), 75, 0.05);
        assertThat(result.sidecar().state.expired()).isLessThanOrEqualTo(5);
        assertThat(result.sidecar().log)
                .as("only the first can look like a hang")
                .filteredOn(line -> line.contains("hung"))
                .hasSizeLessThanOrEqualTo(1);
    }

    @Test
    void aStreamThatIsCutShortTeachesNoSize() {
        TrafficCase traffic = usual();
        traffic.stream(
                2, 0, SECONDS, time -> new ProxyRequest(time, TrackedJob.of(null, null, "/report"), 0.1, 499, true));
        assertClose(size(traffic.compare(fields()).assertNoHarm(), "/report"), 0.4, 0.05);
    }

    @RunsConcurrently
    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void routesThatDoNotPredictAreNotActedOn(long seed) {
        TrafficCase traffic = new TrafficCase(seed).servers(4, ONE_WORKER);
        traffic.stream(24, 0, SECONDS, time -> {
            int route = traffic.random.nextInt(30);
            return ProxyRequest.of(time, "/route" + route, null, (0.085 + 0.0024 * route) * traffic.noise(1.1));
        });
        assertThat(traffic.compare(fields()).meanRatio()).isLessThan(1.02);
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({
        "GET /orders, POST /orders",
        "/api/v2/shop/item, /api/v2/shop/report",
        "/blog/SLUG, /search/SLUG",
        "/posts/SLUG/view, /posts/SLUG/export"
    })
    void classesSplitWhereSizesDifferAndMergeWhereTheyDoNot(String small, String large) {
        TrafficCase traffic = usual();
        double plain = traffic.compare(fields()).meanRatio();
        Supplier<String> slug = () ->
                traffic.random.ints(9, 'a', 'z').mapToObj(Character::toString).collect(Collectors.joining());
        traffic.requests.replaceAll(request -> ProxyRequest.of(
                request.time(),
                (request.work() < 0.2 ? small : large).replace("SLUG", slug.get()),
                null,
                request.work()));
        TrafficCase.Comparison result = traffic.compare(fields());
        assertThat(result.meanRatio()).isLessThan(plain + 0.03);
        assertClose(size(result, large.replace("SLUG", "*")), 0.4, 0.05);
    }

    @Test
    void aHangThatOutlastsTheLeasesIsNotProbedAfterEach() {
        TrafficCase traffic = new TrafficCase(1).servers(4, ONE_WORKER);
        traffic.stream(2, 0, 2000, time -> ProxyRequest.of(time, "/item", null, 0.5 * traffic.noise(0.3)))
                .at(500, run -> run.proxy.backend("s0").hang(true))
                .at(1400, run -> run.proxy.backend("s0").hang(false));
        traffic.timeout = 1000;
        TrafficCase.Comparison result = traffic.compare(fields()).assertNoHarm();
        assertThat(result.sidecar().state.servers().get(0).condition()).isEqualTo(BackendStatus.UP);
    }
}
