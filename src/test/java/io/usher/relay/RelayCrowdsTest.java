package io.usher.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.UnixOperatingSystemMXBean;
import io.usher.Usher;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.commons.lang3.function.Failable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A relay with a heap of 128 MB meets crowds that would each fill it many times over. Another client gets every answer
 * meanwhile, and afterwards all comes back. The test prints how long that took.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class RelayCrowdsTest {
    /** The API has its own connections. */
    private static final int SPARE_DESCRIPTORS = 4;

    /** A crowd stays for this many further requests, in which it has time to do its worst. */
    private static final int MEANWHILE = 500;

    private final MisbehavingServer server = new MisbehavingServer();
    private final int port = ExternalTools.freePort();
    private Path folder;
    private ChildProcess usher;

    /** @param stays whether each keeps its connection, from which it never reads */
    private record Crowd(String name, int size, String request, boolean stays) {
        @Override
        public String toString() {
            return size + " " + name;
        }
    }

    static Stream<Crowd> crowds() {
        return Stream.of(
                new Crowd("heads of 12,000 lines", 2000, "GET / HTTP/1.1\n" + "a:b\n".repeat(12_000), true),
                new Crowd(
                        "unfinished heads",
                        2000,
                        "GET / HTTP/1.1\n" + ("a:" + "b".repeat(60) + "\n").repeat(990),
                        true),
                new Crowd("cookies", 54_000, "GET /ok/1/a HTTP/1.1\nCookie: " + "c".repeat(16_000) + "\n\n", true),
                new Crowd("stalled downloads", 24_000, "GET /ok/50000000/a HTTP/1.1\n\n", true),
                new Crowd("pipelines", 10, "GET /ok/30000/a HTTP/1.1\n\n".repeat(10_000), true),
                new Crowd("who leave a hung route", 81_920, "GET /hang/0/a HTTP/1.1\n\n", false),
                new Crowd("who wait for a hung route", 10_000, "GET /hang/0/a HTTP/1.1\n\n", true));
    }

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        assumeTrue(new File("/proc/self/fd").exists(), "Descriptors are counted through /proc");
        folder = temporary;
        usher = relay(port, List.of());
    }

    private ChildProcess relay(int listen, List<String> launcher) throws IOException {
        return ChildProcess.java(
                folder,
                ExternalTools.freePort(),
                launcher,
                List.of("-XX:ActiveProcessorCount=2"),
                Usher.class,
                "relay",
                "--keep-alive",
                "--listen=" + listen,
                server.address(),
                "--usher.warm-up=0");
    }

    @AfterAll
    void stop() {
        server.close();
        if (usher != null) {
            usher.close();
        }
    }

    @ParameterizedTest
    @MethodSource("crowds")
    void othersAreServed(Crowd crowd) throws IOException {
        survives(usher, port, crowd);
    }

    @Test
    void soTheyAreWithFewDescriptors() throws IOException {
        int other = ExternalTools.freePort();
        try (ChildProcess limited = relay(other, List.of("sh", "-c", "ulimit -n 1024 && exec \"$@\"", "sh"))) {
            survives(limited, other, new Crowd("idle connections", 11_000, "", true));
            survives(limited, other, new Crowd("who wait for a hung route", 3000, "GET /hang/0/a HTTP/1.1\n\n", true));
            assertThat(limited.output()).doesNotContain("Too many open files", "takes no connection");
        }
    }

    private void survives(ChildProcess relay, int listen, Crowd crowd) throws IOException {
        ask(listen, 0);
        int descriptors = descriptors(relay);
        AtomicBoolean over = new AtomicBoolean();
        CompletableFuture<Integer> answers = CompletableFuture.supplyAsync(
                Failable.asSupplier(() -> {
                    int asked = 0;
                    for (; !over.get(); LockSupport.parkNanos(5_000_000)) {
                        ask(listen, ++asked);
                    }
                    return asked;
                }),
                task -> new Thread(task).start());
        Queue<SocketChannel> open = new ArrayDeque<>();
        try (Wire slow = Wire.to(listen).send("GET /late/0/report HTTP/1.1\nConnection: close\n\n")) {
            Runnable answer = RunningService.await(server.late::poll, Objects::nonNull);
            send(crowd, listen, open);
            for (int request = 0; request < MEANWHILE; request++) {
                ask(listen, 0);
            }
            answer.run();
            assertThat(slow.rest()).as("a request that is older than the crowd").endsWith("report");
        } finally {
            over.set(true);
            answers.handle((count, failure) -> count).join();
            for (SocketChannel client : open) {
                client.close();
            }
        }
        long left = System.nanoTime();
        assertThat(answers).as(relay::output).isCompleted();
        RunningService.await(
                () -> descriptors(relay) <= descriptors + SPARE_DESCRIPTORS
                        && relay.client().metric("usher_relay_budget_used") == 0,
                back -> back);
        System.out.printf(
                "%s: %d answers, and all was back after %.1f s%n",
                crowd, answers.join(), (System.nanoTime() - left) / 1e9);
        server.giveUp();
        assertThat(relay.output()).doesNotContain("ERROR", "OutOfMemory");
        assertThat(relay.client().get("/actuator/health/readiness").status()).isEqualTo(200);
    }

    /** Those that came first leave once the test's own descriptors run out. The server needs some of them too. */
    private static void send(Crowd crowd, int port, Queue<SocketChannel> open) throws IOException {
        long most =
                ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getMaxFileDescriptorCount();
        ByteBuffer request = ByteBuffer.wrap(crowd.request.replace("\n", "\r\n").getBytes(ISO_8859_1));
        for (int number = 0; number < crowd.size; number++) {
            SocketChannel client = SocketChannel.open().setOption(StandardSocketOptions.SO_RCVBUF, 4096);
            open.add(client);
            // One address has too few ports.
            client.bind(new InetSocketAddress("127.0.1." + (1 + number % 200), 0));
            client.connect(new InetSocketAddress("127.0.0.1", port));
            client.write(request.rewind());
            if (!crowd.stays || open.size() > Math.min(15_000, 0.55 * most)) {
                open.remove().close();
            }
        }
    }

    private static void ask(int port, int number) throws IOException {
        try (Wire client =
                Wire.to(port).send("POST /ok/0/n" + number + " HTTP/1.1\nConnection: close\nContent-Length: 1\n\nx")) {
            assertThat(client.rest()).startsWith("HTTP/1.1 200").endsWith("\nn" + number);
        }
    }

    private static int descriptors(ChildProcess process) {
        return new File("/proc/" + process.pid() + "/fd").list().length;
    }
}
