package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A relay that cannot serve takes no connection, and says so. */
class RelayAvailabilityTest extends RelayRig {
    private static int health(RunningService service, String probe) {
        return service.get("/actuator/health/" + probe).status();
    }

    private void assertClosed() {
        awaitServing("web", 0);
        assertThat(ExternalTools.accepts(web)).isFalse();
        assertThat(health(usher, "readiness")).isEqualTo(503);
    }

    @Test
    void withoutItsSystemItClosesEvenTheConnectionsThatAreIdle() throws IOException {
        assertThat(health(usher, "readiness")).isEqualTo(200);
        try (Wire idle = Wire.to(web)) {
            usher.send("DELETE", "/v1/systems/web", "");
            assertThat(idle.rest()).isEmpty();
        }
        assertClosed();
        assertThat(health(usher, "liveness")).isEqualTo(200);
    }

    @Test
    void whenNoServerConnectsItClosesUntilOneDoes() throws IOException {
        listener.close();
        try (Wire proxy = Wire.to(web).send(GET)) {
            assertThat(proxy.rest()).isEmpty();
        }
        assertClosed();
        listener = new ServerSocket(listener.getLocalPort(), 50, InetAddress.getLoopbackAddress());
        awaitServing("web", 1);
        assertNothingElseReachedTheServer();
    }

    @Test
    void aDrainedServerDoesNotCountButDrainingAllIsNoFault() throws IOException {
        define("web", server("a", Wire.address(listener)) + "," + server("b", "127.0.0.1:" + ExternalTools.freePort()));
        usher.post("web/drain", "server: a");
        try (Wire proxy = Wire.to(web).send(GET)) {
            assertThat(proxy.rest()).isEmpty();
        }
        assertClosed();
        usher.post("web/drain", "server: b");
        awaitServing("web", 1);
        try (Wire proxy = Wire.to(web).send(GET)) {
            assertThat(proxy.rest()).startsWith("HTTP/1.1 503");
        }
    }

    @Test
    void aFirstProxyHasNoBackupsAndSoAnswersByItself() throws IOException {
        listener.close();
        try (Wire client = Wire.to(other).send(GET)) {
            assertThat(client.rest()).startsWith("HTTP/1.1 502");
        }
        awaitServing("other", 0);
        usher.send("DELETE", "/v1/systems/other", "");
        try (Wire client = Wire.to(other).send(GET)) {
            assertThat(client.rest()).startsWith("HTTP/1.1 503").doesNotContain("web");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"lern: true", "learn: true\nservers: [{id: a, address: 'unix:/no/such.sock'}]"})
    void afterARestartWithAMistakeItTakesNoConnectionUntilThatIsMended(String mistake, @TempDir Path folder)
            throws IOException {
        Path file = Files.writeString(
                Files.createDirectory(folder.resolve("systems")).resolve("web.yaml"), mistake);
        int port = ExternalTools.freePort();
        try (RunningService service = new RunningService(
                folder.resolve("data"),
                "--usher.systems-dir=" + file.getParent(),
                "--usher.relays.web.listen=" + port)) {
            assertThat(ExternalTools.accepts(port)).isFalse();
            assertThat(service.metric("usher_relay_serving{system=\"web\"}")).isZero();
            Files.writeString(file, "learn: true\nservers: [" + server("a", Wire.address(listener)) + "]");
            RunningService.await(() -> ExternalTools.accepts(port), open -> open);
        }
    }

    @Test
    void aStuckLoopFailsLivenessAndLeavesTheRequestsToTheBackups() {
        CompletableFuture<Void> freed = new CompletableFuture<>();
        usher.bean(Relays.class).loops().get(0).executor.execute(freed::join);
        try {
            RunningService.await(() -> health(usher, "liveness"), status -> status == 503);
            assertClosed();
        } finally {
            freed.complete(null);
        }
        awaitServing("web", 1);
        assertThat(health(usher, "liveness")).isEqualTo(200);
    }
}
