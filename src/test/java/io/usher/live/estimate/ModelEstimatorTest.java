package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.usher.model.server.ServiceModel;
import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.ServerModel;
import io.usher.replay.SimulatedBackend;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelEstimatorTest {
    private static final String PAGE = "/page\nGET";
    private static final String SOCKET = "/socket\nGET";

    private final Random random = new Random(1);
    private final EventLoop loop = new EventLoop();
    private ModelEstimator estimator = new ModelEstimator(ModelEstimate.of(ServiceModel.inOrder(1), false));
    private final List<Visit> present = new ArrayList<>();
    private final ServiceTimeEstimator classes = new ServiceTimeEstimator(1);

    /** Jobs of about a second, at this rate. Every so many jobs, a socket lies idle for 30 s. */
    private ModelEstimate after(BackendShape shape, double rate, int jobsPerSocket) {
        return after(new SimulatedBackend(shape, loop), rate, jobsPerSocket);
    }

    private ModelEstimate after(SimulatedBackend server, double rate, int jobsPerSocket) {
        teach(PAGE, 1);
        for (int job = 1; job <= 1200; job++) {
            loop.runUntil(loop.now() + random.nextExponential() / rate);
            boolean socket = job % jobsPerSocket == 0;
            Visit stay = Visit.ofNoEvidence(loop.now(), Double.POSITIVE_INFINITY, socket ? SOCKET : PAGE);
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

    private static void assertInOrder(ModelEstimate estimate, int workers) {
        assertThat(estimate.inOrder()).isTrue();
        assertThat(estimate.limit(0.5)).isEqualTo(workers);
    }

    private void end(Visit stay) {
        boolean socket = stay.jobClass().equals(SOCKET);
        present.remove(stay);
        estimator.add(new Visit(stay.admitted(), loop.now(), stay.jobClass(), Double.NaN, 0, !socket), false, false);
        if (socket) {
            estimator.suspect(SOCKET);
        }
        if (estimator.updateDue(1)) {
            estimator.update(present, List.of(), classes);
        }
    }

    private void teach(String jobClass, double size) {
        SpeedEstimator speed = new SpeedEstimator(1);
        for (int job = 0; job < 50; job++) {
            classes.learn(classes.estimate(jobClass, Double.NaN), size, speed, 1);
            classes.publish(List.of(speed));
        }
    }

    private ModelEstimate after(BackendShape shape, double rate) {
        return after(shape, rate, Integer.MAX_VALUE);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 16})
    void jobsThatWaitShowTheWorkers(int workers) {
        assertInOrder(after(BackendShape.workers(workers, 1), 0.9 * workers), workers);
    }

    @Test
    void onlyAServerWithOverAWindowOfJobsASecondWaitsForItsUpdate() {
        for (int job = 0; job < 50; job++) {
            estimator.add(new Visit(job, job + 1, PAGE, 1, 0, true), false, false);
        }
        assertThat(estimator.updateDue(0.01)).isFalse();
        assertThat(estimator.updateDue(0.1)).isTrue();
        for (int job = 50; job < 1000; job++) {
            estimator.add(new Visit(job, job + 1, PAGE, 1, 0, true), false, false);
        }
        assertThat(estimator.updateDue(0.1)).isFalse();
        assertThat(estimator.updateDue(0.2)).isTrue();
    }

    @Test
    void whereNoJobWaitsNoCountIsConfirmed() {
        ModelEstimate workers = after(BackendShape.workers(1000, 1), 4);
        assertThat(workers.confirmed()).isFalse();
        assertThat(workers.places()).isGreaterThan(4);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 8})
    void jobsThatSlowEachOtherShowTheCores(int cores) {
        ModelEstimate estimate = after(BackendShape.sharedCores(cores, 1), 0.85 * cores);
        assertThat(estimate.confirmed()).isTrue();
        assertThat(estimate.model().cores()).isCloseTo(cores, withinPercentage(20));
    }

    @Test
    void aPoolShowsItsWorkersAndItsCoresInWhichWaitingCountsToo() {
        ModelEstimate estimate = after(ServerModel.application(12, 2, 0.5, 1).start(loop), 3.9, Integer.MAX_VALUE);
        assertThat(estimate.model().workers()).isEqualTo(12);
        assertThat(estimate.model().throughput()).isCloseTo(4, withinPercentage(25));
    }

    /** A real scheduler runs a job that has just woken at once, so under the true model it has next to no size. */
    @Test
    void tinyJobsThatPassTheCrowdDoNotRefuteTheCores() {
        SimulatedBackend cores = new SimulatedBackend(BackendShape.sharedCores(1, 1), loop);
        Deque<Runnable> waiting = new ArrayDeque<>();
        List<Visit> visits = new ArrayList<>();
        int[] busy = {0};
        for (int job = 0; job < 800; job++) {
            loop.runUntil(loop.now() + random.nextExponential() * (job < 400 ? 0.03 : 0.01));
            double admitted = loop.now();
            double size = job % 3 == 0 ? 0.0015 : 0.02 * Math.exp(0.3 * random.nextGaussian());
            Runnable end = () -> {
                visits.add(new Visit(admitted, loop.now(), size < 0.002 ? "tiny" : PAGE, Double.NaN, 0, true));
                busy[0]--;
                Optional.ofNullable(waiting.poll()).ifPresent(Runnable::run);
            };
            waiting.add(() -> {
                busy[0]++;
                if (size < 0.002) {
                    loop.after(size, end);
                } else {
                    cores.send(size, end);
                }
            });
            if (busy[0] < 8) {
                waiting.remove().run();
            }
        }
        loop.runOut();
        ServiceModel found =
                new ModelContest(visits, visit -> visit.jobClass().equals(PAGE) ? 0.02 : 0.0015).likeliest();
        assertThat(found.workers()).isEqualTo(8);
        assertThat(found.cores()).isLessThan(2.5);
    }

    @ParameterizedTest
    @CsvSource({"2, 150", "1, 3000"})
    void aBusyServerThatSharesItsCoresIsNotTakenForAQueue(int cores, int window) {
        SimulatedBackend server = new SimulatedBackend(BackendShape.sharedCores(cores, 1), loop);
        List<Visit> visits = new ArrayList<>();
        for (int job = 0; job < 20 * window; job++) {
            loop.runUntil(loop.now() + random.nextExponential() / (0.85 * cores));
            double admitted = loop.now();
            server.send(
                    Math.exp(0.6 * random.nextGaussian() - 0.18),
                    () -> visits.add(new Visit(admitted, loop.now(), PAGE, 1, 0, true)));
        }
        loop.runOut();
        assertThat(IntStream.range(0, 20)
                        .mapToObj(i -> new ModelContest(visits.subList(i * window, (i + 1) * window), Visit::hint)))
                .noneMatch(contest -> contest.confirms() && !contest.likeliest().shares());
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
                            PAGE,
                            1,
                            0,
                            true);
                })
                .toList();
        assertThat(new ModelLikelihood(new VisitSequence(visits), Visit::hint).score(ServiceModel.inOrder(1)))
                .isNegative();
    }

    @Test
    void aCountFromBeforeARestartStandsUntilItIsRefuted() {
        estimator = new ModelEstimator(ModelEstimate.of(ServiceModel.inOrder(2), true));

        assertInOrder(after(BackendShape.workers(4, 1), 3.6), 4);
    }

    @Test
    void socketsThatLieIdleAreSeenToTakeNoWorker() {
        assertInOrder(after(BackendShape.workers(2, 1), 1.8, 30), 2);
        assertThat(classes.idle(SOCKET)).isTrue();
        assertThat(classes.idle(PAGE)).isFalse();
    }

    /** Jobs of a few milliseconds, whose picks take up to 20 ms. One in 20 goes elsewhere, and is never reported. */
    @Test
    void slowPicksAndRequestsThatGoPastAreNotTakenForMoreWorkers() {
        estimator = new ModelEstimator(ModelEstimate.of(ServiceModel.inOrder(1), true));
        SimulatedBackend server = new SimulatedBackend(BackendShape.workers(1, 1), loop);
        teach(PAGE, 0.005);
        List<ModelEstimate> estimates = new ArrayList<>();
        for (int job = 1; job <= 3000; job++) {
            loop.runUntil(loop.now() + random.nextExponential() * 0.006);
            Visit stay = Visit.ofNoEvidence(loop.now(), Double.POSITIVE_INFINITY, PAGE);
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
                        estimator.add(
                                new Visit(stay.admitted(), loop.now() - pick, PAGE, Double.NaN, pick, true),
                                false,
                                false);
                        if (estimator.updateDue(1)) {
                            estimator.update(present, List.of(), classes);
                            estimates.add(estimator.estimate());
                        }
                    }));
        }
        assertThat(estimates.stream().map(ModelEstimate::places).distinct()).containsExactly(1);
    }
}
