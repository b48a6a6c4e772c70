package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.LiveState;
import io.usher.testing.RunsConcurrently;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Overload and crawlers on a simulated clock. Usher starts from nothing, in the middle of the traffic. */
class OverloadTest {
    private static final String PATIENT = "hold: {patience: 5}";
    private static final double SECONDS = 120;

    /** The mean of a figure over two seeds. */
    private static double mean(
            OverloadCase traffic, Function<OverloadRun, OverloadRun> balancer, ToDoubleFunction<Answers> figure) {
        return LongStream.of(1, 2)
                .mapToDouble(seed -> {
                    OverloadRun run = new OverloadRun(traffic, SECONDS);
                    run.seed = seed;
                    return figure.applyAsDouble(balancer.apply(run).answers);
                })
                .average()
                .orElseThrow();
    }

    /** The expert's cost with the best timeout for this traffic. */
    private static double best(OverloadCase traffic, UnaryOperator<OverloadRun> setUp) {
        return DoubleStream.of(0.25, 0.5, 1, 2)
                .map(timeout -> mean(traffic, run -> setUp.apply(run).expert(timeout), Answers::cost))
                .min()
                .orElseThrow();
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"1.3, 0", "2, 0", "2, 2"})
    void aLastingOverloadCostsNoMoreThanBehindAnExpertsBestQueueTimeout(double load, int retries) {
        OverloadCase traffic = OverloadCase.steady(load);
        double expert = best(traffic, run -> run.retries(retries));
        assertThat(mean(traffic, run -> run.retries(retries).usher(PATIENT), Answers::cost))
                .isLessThanOrEqualTo(expert);
    }

    /** A real proxy takes some milliseconds to hand a job over, which Usher makes up for by sending the next early. */
    @RunsConcurrently
    @Test
    void aSpikeThroughAProxyCostsLessThanBehindAnExpert() {
        ServerModel proxied = ServerModel.distant(BackendShape.workers(1, 1), 0.003);
        double expert = best(OverloadCase.SPIKE, run -> run.servers(proxied));
        assertThat(mean(OverloadCase.SPIKE, run -> run.servers(proxied).usher(PATIENT), Answers::cost))
                .isLessThan(0.9 * expert);
    }

    @RunsConcurrently
    @Test
    void aBusyFarmRefusesUnderOneInAThousand() {
        assertThat(new OverloadRun(OverloadCase.BUSY, 600)
                        .usher(PATIENT)
                        .answers
                        .refusals())
                .isLessThan(0.001);
    }

    @RunsConcurrently
    @Test
    void aLongRouteThatMattersIsNotRefusedForTheSakeOfTheOthers() {
        Answers answers = new OverloadRun(OverloadCase.DOUBLE, SECONDS)
                .usher(PATIENT + ", routes: [{prefix: /report, priority: -1}]")
                .answers;
        assertThat(answers.answered("/report")).isGreaterThan(0.95);
        assertThat(answers.answered("/search")).isLessThan(0.1);
    }

    @RunsConcurrently
    @Test
    void theLoadInTheStateCountsTheJobsThatAreRefused() {
        OverloadRun run = new OverloadRun(OverloadCase.DOUBLE, 60);
        List<LiveState> states = new ArrayList<>();
        run.loop.at(59, () -> states.add(run.tracker.state()));
        run.usher(PATIENT);
        assertThat(states.get(0).refusals().overloaded()).isTrue();
        assertThat(states.get(0).estimates().load()).isBetween(1.5, 2.5);
    }

    /** Refusals keep the queue short, which must not pass for the end of the overload. */
    @RunsConcurrently
    @Test
    void theLogTellsOfALastingOverloadOnce() {
        assertThat(new OverloadRun(OverloadCase.DOUBLE, SECONDS).usher(PATIENT).log)
                .filteredOn(line -> line.contains("The servers are overloaded")
                        && Integer.parseInt(line.split(" ")[0]) > SECONDS / 5)
                .isEmpty();
    }

    /** Each server is 50 ms away and has two workers, so it does far more with a queue than its first limit lets it. */
    @RunsConcurrently
    @Test
    void aQueueThatComesFromALowLimitIsNotRefused() {
        OverloadRun run = new OverloadRun(OverloadCase.steady(1.4), SECONDS)
                .servers(ServerModel.distant(BackendShape.workers(2, 1), 0.05));
        assertThat(run.usher(PATIENT).answers.refusals()).isLessThan(0.001);
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"hold: true", PATIENT})
    void aCrawlerGetsOnlyWhatTheOthersLeave(String hold) {
        OverloadRun plain = new OverloadRun(OverloadCase.CRAWLER, SECONDS).leastConnections();
        OverloadRun usher = new OverloadRun(OverloadCase.CRAWLER, SECONDS).usher(hold);
        assertThat(usher.answers.mean()).isLessThan(0.6 * plain.answers.mean());
        assertThat(usher.busy).isGreaterThan(0.98 * plain.busy);
    }

    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"hold: true", PATIENT})
    void underACostlyCrawlerOnManyAddressesCheapJobsTakeUnderTwiceTheirSize(String hold) {
        for (long seed = 1; seed <= 6; seed++) {
            OverloadRun run = new OverloadRun(OverloadCase.BOTNET, 150)
                    .servers(ServerModel.distant(BackendShape.workers(1, 1), 0.001));
            run.seed = seed;
            run.usher(hold);
            for (String route : List.of("/ping", "/item")) {
                assertThat(run.answers.mean(route))
                        .as("%s with seed %d", route, seed)
                        .isLessThan(2 * OverloadCase.MEAN_SIZE * FiveRoutes.relativeSize(route));
            }
        }
    }

    /** The round trip is over half of a cheap job, which must not earn a limit that queues it behind a costly one. */
    @RunsConcurrently
    @Test
    void aSlowProxyDoesNotPutCheapJobsBehindThoseOfACostlyCrawler() {
        double roundTrip = 0.005;
        for (long seed = 1; seed <= 6; seed++) {
            OverloadRun run = new OverloadRun(OverloadCase.BOTNET, 150)
                    .servers(ServerModel.distant(BackendShape.workers(1, 1), roundTrip));
            run.seed = seed;
            assertThat(run.usher(PATIENT).answers.mean("/ping"))
                    .isLessThan(2 * (roundTrip + OverloadCase.MEAN_SIZE * FiveRoutes.relativeSize("/ping")));
        }
    }

    /** Its queue often lasts for minutes and hardly moves, but it needs every worker to clear it. */
    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"3, 0.5, 0.85", "2, 2, 0.9", "4, 0.12, 0.95"})
    void aBusyFarmWithoutACrawlerKeepsNoWorkerIdle(int workers, double meanSize, double load) {
        TrafficCase traffic = new TrafficCase(1).servers(workers, BackendShape.workers(1, 1));
        double rate = load * workers / meanSize;
        traffic.timeout = Double.POSITIVE_INFINITY;
        traffic.stream(rate, 0, 8000 / rate, time -> FiveRoutes.request(traffic.random, time, meanSize));
        assertThat(traffic.compare("hold: true,").assertNoHarm().sidecar().log)
                .noneMatch(line -> line.contains("flood"));
    }

    /** A burst leaves a queue, which jobs at a fixed pace let shrink only slowly. */
    @RunsConcurrently
    @ParameterizedTest
    @CsvSource({"0.86", "0.93"})
    void costlyJobsAtAFixedPaceAreNoWorseOffThanBehindLeastConnections(double load) {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(1, 1));
        DoubleFunction<ProxyRequest> costly = time -> ProxyRequest.of(time, "/batch", null, 0.5 * traffic.noise(0.3));
        DoubleStream.concat(
                        DoubleStream.iterate(0, time -> time < 300, time -> time + 0.5 / 4 / load),
                        DoubleStream.generate(() -> 100).limit(30))
                .mapToObj(costly)
                .forEach(traffic.requests::add);
        traffic.stream(16, 0, 300, time -> ProxyRequest.of(time, "/ping", null, 0.01 * traffic.noise(0.3)));
        traffic.compare("hold: true,").assertNoHarm();
    }

    /** Its cheap requests wait on its costly ones, so it could not use a worker that was kept for them. */
    @RunsConcurrently
    @Test
    void aLoadTestOfAllRoutesGetsThroughAsMuchAsBehindLeastConnections() {
        assertThat(answersToALoadTest("hold: true,")).isGreaterThan(0.98 * answersToALoadTest(null));
    }

    private static double answersToALoadTest(String fields) {
        TrafficCase traffic = new TrafficCase(1).servers(4, BackendShape.workers(1, 1));
        for (int connection = 0; connection < 24; connection++) {
            traffic.at(0, run -> keepAsking(run, traffic.random));
        }
        return traffic.run(fields).attempts;
    }

    private static void keepAsking(TrafficCase.Run run, Random random) {
        run.proxy.send(FiveRoutes.request(random, run.loop.now(), OverloadCase.MEAN_SIZE), reply -> {
            if (run.loop.now() < SECONDS) {
                run.attempts++;
                run.loop.after(0, () -> keepAsking(run, random));
            }
        });
    }
}
