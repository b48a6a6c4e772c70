package io.usher.live.health;

import static io.usher.live.health.BackendStatus.FAILING;
import static io.usher.live.health.BackendStatus.HUNG;
import static io.usher.live.health.BackendStatus.RAMPING;
import static io.usher.live.health.BackendStatus.UP;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.observation.Outcome;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each health check alone, and then together. */
class HealthChecksTest {
    private final BackendHealth server = new BackendHealth();
    private final BackendHealth peer = new BackendHealth();
    private final Random random = new Random(1);

    @Test
    void threeFailuresThatPeersDoNotShareMakeAnOutlier() {
        OutlierDetector outliers = new OutlierDetector();
        assertThat(Stream.generate(() -> outliers.failed(0.02)).limit(3)).containsExactly(false, false, true);
        outliers.succeeded();
        assertThat(Stream.generate(() -> outliers.failed(0.02)).limit(2)).containsExactly(false, true);
        OutlierDetector shared = new OutlierDetector();
        assertThat(Stream.generate(() -> shared.failed(1)).limit(1000)).containsOnly(false);
    }

    @Test
    void theChanceOfFailingElsewhereIsThatOfThePeersOnTheSameClass() {
        ClassFailureRates rates = new ClassFailureRates();
        rates.failed("/a", peer);
        IntStream.range(0, 3).forEach(job -> rates.succeeded("/a", peer));
        rates.succeeded("/b", peer);
        assertThat(rates.failed("/a", server)).isEqualTo(0.25);
        assertThat(rates.failed("/a", server))
                .as("the route may just have broken")
                .isEqualTo(0.8);
    }

    @Test
    void refusalsOfJobsThatFindTheServerFullAreSheddingUntilTheyStop() {
        SheddingDetector detector = new SheddingDetector();
        IntStream.range(0, 100).forEach(job -> detector.served(server, job % 3));
        assertThat(Stream.generate(() -> detector.refused(server, 3)).limit(3)).containsOnly(true);
        assertThat(detector.shedding()).isTrue();
        assertThat(detector.refused(server, 0))
                .as("an empty server is not full")
                .isFalse();
        IntStream.range(0, 3000).forEach(job -> detector.served(server, job % 3));
        assertThat(detector.shedding()).isFalse();
    }

    @Test
    void aServerIsFullAtTheCountThatItRefusedUntilItServesAsMany() {
        SheddingDetector detector = new SheddingDetector();
        IntStream.range(0, 100).forEach(job -> detector.served(server, job % 3));
        IntStream.range(0, 3).forEach(job -> detector.refused(server, 4));
        assertThat(List.of(detector.fullAt(server), detector.fullAt(peer))).containsExactly(4, Integer.MAX_VALUE);
        detector.refused(server, 1);
        assertThat(detector.fullAt(server)).as("it has lately served with 2").isEqualTo(3);
        detector.served(server, 3);
        assertThat(detector.fullAt(server)).isEqualTo(Integer.MAX_VALUE);
    }

    @Test
    void aLongRunOfRefusalsIsAFaultOnlyIfTheServerIsNoFullerThanUsual() {
        SheddingDetector detector = new SheddingDetector();
        IntStream.range(0, 100).forEach(job -> detector.served(server, job % 3));
        assertThat(Stream.generate(() -> detector.refused(server, 3)).limit(100))
                .containsOnly(true);
        assertThat(Stream.generate(() -> detector.refused(server, 1)).limit(40)).endsWith(false);
    }

    @Test
    void refusalsThatTakeNoNoticeOfTheFillAreNot() {
        SheddingDetector detector = new SheddingDetector();
        IntStream.range(0, 100).forEach(job -> detector.served(server, random.nextInt(8)));
        for (int job = 0; job < 50_000; job++) {
            if (random.nextInt(20) == 0) {
                detector.refused(server, random.nextInt(8));
            } else {
                detector.served(server, random.nextInt(8));
            }
            assertThat(detector.shedding()).isFalse();
        }
    }

    @Test
    void thePauseBetweenProbesDoublesUpToEightSeconds() {
        server.hung(100);
        List<Double> probes = new ArrayList<>(List.of(99.0));
        for (double now = 100; now < 127; now += 1.0 / 64) {
            if (server.at(now).probeDue(probes.get(probes.size() - 1), now)) {
                probes.add(now);
            }
        }
        assertThat(probes.stream().skip(1).map(time -> (time - 100) * 64))
                .as("in 64ths of a second")
                .containsExactly(1.0, 3.0, 7.0, 15.0, 31.0, 63.0, 127.0, 255.0, 511.0, 1023.0, 1535.0);
        assertThat(List.of(server.at(101).gone(101), server.at(104).gone(104))).containsExactly(false, true);
    }

    @Test
    void aServerRampsUpForAsLongAsItWasOutAndForAtMostTenSeconds() {
        IntStream.range(0, 3).forEach(job -> Stream.of(server, peer).forEach(each -> each.failed(0.02, 100)));
        server.succeeded(100.5);
        peer.succeeded(160);
        assertThat(Stream.of(server.at(100.9), server.at(101), peer.at(169), peer.at(170)))
                .extracting(Health::status)
                .containsExactly(BackendStatus.RAMPING, BackendStatus.UP, BackendStatus.RAMPING, BackendStatus.UP);
    }

    @Test
    void aNewServersShareGrowsFromAFractionToAllOfIt() {
        server.joined(0);
        assertThat(List.of(server.at(0).rampAllows(6, 0), server.at(0).rampAllows(7, 0)))
                .containsExactly(false, true);
        assertThat(server.at(21).rampAllows(1, 21)).isTrue();
        assertThat(server.at(30).status()).isEqualTo(UP);
    }

    @Test
    void aServerThatFailsRecoversOnlyByWorkAndOneThatHangsByAnyAnswer() {
        HealthChecks checks = new HealthChecks();
        for (int round = 0; round < 4; round++) {
            checks.observe(server, Outcome.FAULT, "/a", 0, 0);
            checks.observe(peer, Outcome.WORK, "/a", 0, 0);
        }
        peer.hung(0);
        assertThat(List.of(server.at(0).status(), peer.at(0).status())).containsExactly(FAILING, HUNG);
        Stream.of(server, peer).forEach(each -> checks.observe(each, Outcome.CLIENT_ERROR, "/a", 0, 1));
        assertThat(List.of(server.at(1).status(), peer.at(1).status())).containsExactly(FAILING, UP);
        checks.observe(server, Outcome.WORK, "/a", 0, 2);
        assertThat(List.of(server.at(2).status(), server.at(12).status())).containsExactly(RAMPING, UP);
    }
}
