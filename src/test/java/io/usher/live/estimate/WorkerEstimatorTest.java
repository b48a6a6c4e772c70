package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.SimulatedBackend;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WorkerEstimatorTest {
    private static final String PAGE = "/page\nGET";
    private static final String SOCKET = "/socket\nGET";

    private final Random random = new Random(1);
    private final EventLoop loop = new EventLoop();
    private final WorkerEstimator estimator = new WorkerEstimator(1);
    private final List<Visit> present = new ArrayList<>();
    private final ServiceTimeEstimator classes = new ServiceTimeEstimator(1);

    /** Jobs of about a second, at this rate. Every so many jobs, a socket lies idle for 30 s. */
    private Workers after(BackendShape shape, double rate, int jobsPerSocket) {
        SimulatedBackend server = new SimulatedBackend(shape, loop);
        for (int job = 1; job <= 1200; job++) {
            loop.runUntil(loop.now() + random.nextExponential() / rate);
            boolean socket = job % jobsPerSocket == 0;
            Visit stay = new Visit(loop.now(), Double.POSITIVE_INFINITY, Double.NaN, socket ? SOCKET : PAGE);
            present.add(stay);
            if (socket) {
                loop.after(30, () -> end(stay));
            } else {
                server.send(Math.exp(0.3 * random.nextGaussian() - 0.045), () -> end(stay));
            }
        }
        loop.runOut();
        return estimator.estimate();
    }

    private void end(Visit stay) {
        boolean socket = stay.jobClass().equals(SOCKET);
        present.remove(stay);
        estimator.add(new Visit(stay.admitted(), loop.now(), socket ? Double.NaN : 1, stay.jobClass()), false, false);
        if (socket) {
            estimator.suspect(SOCKET);
        }
        if (estimator.updateDue(1)) {
            estimator.update(present, List.of(), classes, false);
        }
    }

    private Workers after(BackendShape shape, double rate) {
        return after(shape, rate, Integer.MAX_VALUE);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 16})
    void jobsThatWaitShowTheWorkers(int workers) {
        assertThat(after(BackendShape.workers(workers, 1), 0.9 * workers)).isEqualTo(Workers.known(workers));
    }

    @Test
    void onlyAServerWithOverAThousandJobsASecondWaitsForItsUpdate() {
        for (int job = 0; job < 50; job++) {
            estimator.add(new Visit(job, job + 1, 1, PAGE), false, false);
        }
        assertThat(estimator.updateDue(0.01)).isFalse();
        assertThat(estimator.updateDue(0.1)).isTrue();
        for (int job = 50; job < 1000; job++) {
            estimator.add(new Visit(job, job + 1, 1, PAGE), false, false);
        }
        assertThat(estimator.updateDue(0.1)).isFalse();
        assertThat(estimator.updateDue(0.2)).isTrue();
    }

    @Test
    void whereNoJobWaitsNoCountIsConfirmed() {
        Workers workers = after(BackendShape.workers(1000, 1), 4);
        assertThat(workers.confirmed()).isFalse();
        assertThat(workers.count()).isGreaterThan(4);
    }

    @Test
    void jobsThatShareCoresAreContended() {
        assertThat(after(BackendShape.sharedCores(2, 1), 1.7).contended()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"2, 150", "1, 3000"})
    void aBusyServerThatSharesItsCoresIsSeldomTakenForAQueue(int cores, int window) {
        SimulatedBackend server = new SimulatedBackend(BackendShape.sharedCores(cores, 1), loop);
        List<Visit> visits = new ArrayList<>();
        for (int job = 0; job < 20 * window; job++) {
            loop.runUntil(loop.now() + random.nextExponential() / (0.85 * cores));
            double admitted = loop.now();
            server.send(
                    Math.exp(0.6 * random.nextGaussian() - 0.18),
                    () -> visits.add(new Visit(admitted, loop.now(), 1, PAGE)));
        }
        loop.runOut();
        assertThat(IntStream.range(0, 20)
                        .mapToObj(i -> new WorkerLikelihood(visits.subList(i * window, (i + 1) * window)))
                        .filter(likelihood -> likelihood.confirms(likelihood.likeliest())))
                .hasSizeLessThanOrEqualTo(4);
    }

    @Test
    void equalJobsThatEndInBurstsAreNotTakenForOneFastWorker() {
        List<Visit> visits = IntStream.range(0, 160)
                .mapToObj(job -> {
                    double offset = (job % 8 + random.nextDouble() / 2) / 1000;
                    int round = job / 8;
                    return new Visit(
                            10 * (job / 16) + offset + round % 2 * 0.01,
                            10 * (job / 16) + offset + round % 2 + 1,
                            1,
                            PAGE);
                })
                .toList();
        assertThat(new WorkerLikelihood(visits).score(1)).isNegative();
    }

    @Test
    void aCountFromBeforeARestartStandsUntilItIsRefuted() {
        estimator.restore(2);
        assertThat(estimator.estimate()).isEqualTo(Workers.known(2));
        assertThat(after(BackendShape.workers(4, 1), 3.6)).isEqualTo(Workers.known(4));
    }

    @Test
    void aServerThatGrowsAgainIsWatchedForLongerEachTime() {
        GrowthDetector growth = new GrowthDetector();
        for (double now : new double[] {0, 100}) {
            assertThat(growth.growing(now)).isFalse();
            growth.sign(now);
            IntStream.range(0, 200).forEach(job -> growth.served());
        }
        assertThat(List.of(growth.growing(200), growth.growing(250))).containsExactly(true, false);
    }

    @Test
    void socketsThatLieIdleAreSeenToTakeNoWorker() {
        assertThat(after(BackendShape.workers(2, 1), 1.8, 30)).isEqualTo(Workers.known(2));
        assertThat(classes.idle(SOCKET)).isTrue();
        assertThat(classes.idle(PAGE)).isFalse();
    }

    @Test
    void signsThatComeTogetherCountAsOne() {
        GrowthDetector growth = new GrowthDetector();
        for (int now = 0; now <= 20; now += 5) {
            growth.sign(now);
            IntStream.range(0, 200).forEach(job -> growth.served());
        }
        assertThat(List.of(growth.growing(45), growth.growing(55))).containsExactly(true, false);
    }

    /** Jobs of a few milliseconds, whose picks take up to 20 ms. One in 20 goes elsewhere, and is never reported. */
    @Test
    void slowPicksAndRequestsThatGoPastAreNotTakenForMoreWorkers() {
        estimator.restore(1);
        SimulatedBackend server = new SimulatedBackend(BackendShape.workers(1, 1), loop);
        List<Workers> estimates = new ArrayList<>();
        for (int job = 1; job <= 3000; job++) {
            loop.runUntil(loop.now() + random.nextExponential() * 0.006);
            Visit stay = new Visit(loop.now(), Double.POSITIVE_INFINITY, Double.NaN, PAGE);
            present.add(stay);
            if (job % 20 == 0) {
                loop.after(0.3, () -> present.remove(stay));
                continue;
            }
            double pick = 0.02 * random.nextDouble();
            loop.after(
                    pick,
                    () -> server.send(0.005 * Math.exp(random.nextGaussian() - 0.5), () -> {
                        present.remove(stay);
                        estimator.add(new Visit(stay.admitted(), loop.now() - pick, 0.005, PAGE, pick), false, false);
                        if (estimator.updateDue(1)) {
                            estimator.update(present, List.of(), classes, false);
                            estimates.add(estimator.estimate());
                        }
                    }));
        }
        assertThat(estimates.stream().map(Workers::count).distinct()).containsExactly(1);
    }
}
