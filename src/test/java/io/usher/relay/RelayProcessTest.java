package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.Usher;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.CRC32;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The relay command in a process of its own, with a heap of 128 MB. The steps build on each other. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RelayProcessTest {
    private static final int GIGABYTE = 1 << 30;
    private static final int BLOCK = 1 << 20;
    private static final String OK = "HTTP/1.1 200 OK\nContent-Length: 0\n\n";

    private final int web = ExternalTools.freePort();
    private final int limited = ExternalTools.freePort();
    private ServerSocket listener;
    private ChildProcess usher;

    @BeforeAll
    void start(@TempDir Path folder) throws IOException {
        listener = Wire.listen();
        usher = ChildProcess.java(
                folder,
                // Each further core costs memory for the JVM's own threads.
                List.of("-XX:ActiveProcessorCount=2"),
                Usher.class,
                "relay",
                "--listen",
                "" + web,
                Wire.address(listener),
                "--usher.warm-up=1s",
                "--usher.relays.limited.listen=" + limited);
        assertThat(usher.output().lines().filter(line -> line.contains("WARN")))
                .allMatch(line -> line.contains("no system"));
        usher.client()
                .put(
                        "limited",
                        "arrivals: {type: poisson, rate: 0.001}\njobSize: 500\npolicy: {type: jsq}\nhold: {max: 600}\nservers: [{id: a, address: '"
                                + Wire.address(listener) + "'}]");
        RunningService.await(() -> ExternalTools.accepts(limited), open -> open);
    }

    @AfterAll
    void stop() throws IOException {
        usher.close();
        listener.close();
    }

    private void awaitHeld(int count) {
        RunningService.await(
                () -> usher.client()
                        .get("/v1/systems/limited/state")
                        .json()
                        .path("held")
                        .asInt(),
                held -> held == count);
    }

    @Order(1)
    @Test
    void aGigabytePassesEachWayAndWaitsForItsReader() throws IOException {
        try (Wire client = Wire.to(web).send("PUT / HTTP/1.1\nContent-Length: " + GIGABYTE + "\n\n");
                Wire server = Wire.accept(listener)) {
            server.head();
            passGigabyte(client, server);
            server.send("HTTP/1.1 200 OK\nContent-Length: " + GIGABYTE + "\n\n");
            client.head();
            passGigabyte(server, client);
        }
        assertThat(usher.client()
                        .get("/v1/systems/web")
                        .json()
                        .at("/definition")
                        .toString())
                .contains("\"learn\":true", "\"hold\":{");
    }

    /** Nothing is read until the sender has stalled, which it would not if the relay took all that it is sent. */
    private static void passGigabyte(Wire from, Wire to) throws IOException {
        AtomicLong written = new AtomicLong();
        CompletableFuture<Long> sent = CompletableFuture.supplyAsync(() -> {
            byte[] block = new byte[BLOCK];
            new Random(1).nextBytes(block);
            CRC32 sum = new CRC32();
            try {
                while (written.getAndAdd(BLOCK) < GIGABYTE) {
                    block[0]++;
                    sum.update(block);
                    from.socket().getOutputStream().write(block);
                }
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            return sum.getValue();
        });
        for (long before = -1; before != written.get(); LockSupport.parkNanos(200_000_000)) {
            before = written.get();
        }
        assertThat(written.get()).isLessThan(GIGABYTE / 10);
        byte[] block = new byte[BLOCK];
        CRC32 sum = new CRC32();
        for (int blocks = 0; blocks < GIGABYTE / BLOCK; blocks++) {
            sum.update(block, 0, to.socket().getInputStream().readNBytes(block, 0, BLOCK));
        }
        assertThat(sum.getValue()).isEqualTo(sent.join());
    }

    @Order(2)
    @Test
    void twoThousandHeldUploadsFit() throws IOException {
        usher.client().post("limited/jobs", "id: blocker");
        String body = "x".repeat(60_000);
        List<Wire> clients = new ArrayList<>();
        try {
            for (int client = 0; client < 2000; client++) {
                clients.add(Wire.to(limited).send("POST / HTTP/1.1\nContent-Length: 60000\n\n" + body));
            }
            awaitHeld(2000);
            usher.client().post("limited/completions", "id: blocker");
            for (int served = 0; served < clients.size(); served++) {
                try (Wire server = Wire.accept(listener)) {
                    server.head();
                    assertThat(server.bytes(body.length())).isEqualTo(body);
                    server.send(OK);
                }
            }
            for (Wire client : clients) {
                assertThat(client.head()).isEqualTo(OK);
            }
        } finally {
            for (Wire client : clients) {
                client.close();
            }
        }
        assertThat(usher.output()).doesNotContain("OutOfMemory", "ERROR");
        Path status = Path.of("/proc", "" + usher.pid(), "status");
        if (Files.exists(status)) {
            long kilobytes = Long.parseLong(Files.readString(status).replaceFirst("(?s).*VmHWM:\\s*(\\d+).*", "$1"));
            assertThat(kilobytes).as("the most that was ever resident").isLessThan(350 << 10);
        }
    }

    @Order(3)
    @Test
    void sigtermLetsRequestsFinish() throws IOException {
        try (Wire idle = Wire.to(limited);
                Wire first = Wire.to(limited).send("GET /first HTTP/1.1\n\n");
                Wire busy = Wire.accept(listener);
                Wire second = Wire.to(limited).send("GET /held HTTP/1.1\n\n")) {
            awaitHeld(1);
            usher.signal("TERM");
            try (Wire released = Wire.accept(listener)) {
                assertThat(idle.rest()).isEmpty();
                RunningService.await(() -> ExternalTools.accepts(limited), open -> !open);
                for (Wire server : List.of(busy, released)) {
                    server.head();
                    server.send(OK);
                }
                assertThat(List.of(first.rest(), second.rest()))
                        .containsOnly("HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n");
            }
        }
        assertThat(usher.exitCode()).isEqualTo(143);
        assertThat(usher.output()).doesNotContain("ERROR");
    }
}
