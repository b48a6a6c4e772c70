package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.SocketException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import org.apache.commons.lang3.function.Failable;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Slow, stalled, pipelining and vanishing clients meet a server that hangs, resets and closes early. Whoever reads gets
 * exactly its own replies, no POST runs twice, and nothing is left behind.
 */
class RelayFaultsPropertyTest {
    private static final int CLIENTS = 40;
    private static final int PORT = ExternalTools.freePort();
    private static Path folder;
    private static RunningService usher;
    private static MisbehavingServer server;

    private enum Client {
        PLAIN,
        SLOW,
        HALF_CLOSING,
        STALLED,
        LEAVING,
        RESETTING
    }

    /** @param kind "once" answers and then closes, although it has not said so */
    private record Request(String kind, int bytes, String text, int upload) {
        boolean answered() {
            return kind.equals("ok") || kind.equals("once");
        }

        String head() {
            return (upload > 0 ? "POST /" : "GET /") + kind + "/" + bytes + "/" + text + " HTTP/1.1\r\n"
                    + (upload > 0 ? "Content-Length: " + upload + "\r\n" : "") + "\r\n";
        }
    }

    @BeforeContainer
    static void start() throws IOException {
        folder = Files.createTempDirectory("relay");
        server = new MisbehavingServer();
        usher = new RunningService(folder, "--usher.relays.web.listen=" + PORT, "--usher.relays.web.keep-alive=true");
        // Requests are held behind the hung ones, but not for long.
        usher.put(
                "web",
                "learn: true\nhold: {max: 0.05}\nservers: [{id: a, limit: 8, address: '" + server.address() + "'}]");
        RunningService.await(() -> ExternalTools.accepts(PORT), open -> open);
    }

    /** Idle connections to the server take a second to go, so the budget is checked only once. */
    @AfterContainer
    static void stop() throws IOException {
        try {
            RunningService.await(() -> usher.metric("usher_relay_budget_used"), used -> used == 0);
        } finally {
            usher.close();
        }
        server.close();
        FileSystemUtils.deleteRecursively(folder);
    }

    @Property(seed = "1", tries = 25, shrinking = ShrinkingMode.OFF)
    void eachGetsItsOwnAndNothingIsLeft(@ForAll long seed) throws IOException {
        Random seeds = new Random(seed);
        Queue<Wire> stalled = new ConcurrentLinkedQueue<>();
        server.posts.clear();
        IntStream.range(0, CLIENTS)
                .mapToObj(number -> {
                    Random random = new Random(seeds.nextLong());
                    return CompletableFuture.runAsync(
                            Failable.asRunnable(() -> play("c" + number, random, stalled)),
                            task -> new Thread(task).start());
                })
                .toList()
                .forEach(CompletableFuture::join);
        for (Wire client : stalled) {
            client.close();
        }
        RunningService.await(
                () -> {
                    server.giveUp();
                    return usher.metric("usher_relay_connections{system=\"web\"}");
                },
                open -> open == 0);
        JsonNode state = RunningService.await(
                () -> usher.get("/v1/systems/web/state").json(),
                now -> now.at("/servers/0/count").asInt() == 0);
        assertThat(state.path("held").asInt()).isZero();
        assertThat(server.posts.values()).containsOnly(1);
    }

    private static void play(String name, Random random, Queue<Wire> stalled) throws IOException {
        Client kind = Client.values()[random.nextInt(Client.values().length)];
        boolean reads = kind.compareTo(Client.STALLED) < 0;
        List<Request> requests = new ArrayList<>();
        for (int left = 1 + random.nextInt(6); left > 0; left--) {
            List<String> kinds =
                    List.of("ok", "ok", "ok", "ok", "once", "once", "drop", "short", "reset", reads ? "ok" : "hang");
            requests.add(new Request(
                    kinds.get(random.nextInt(kinds.size())),
                    10 + random.nextInt(random.nextInt(4) == 0 ? 1_000_000 : 3000),
                    name + "r" + left,
                    random.nextInt(3) == 0 ? 1 + random.nextInt(8000) : 0));
        }
        String bytes = requests.stream()
                .map(each -> each.head() + "x".repeat(each.upload))
                .collect(Collectors.joining());
        Wire client = Wire.to(PORT);
        stalled.add(client);
        try {
            send(
                    client,
                    reads || random.nextBoolean() ? bytes : bytes.substring(0, random.nextInt(bytes.length())),
                    kind,
                    random);
        } catch (SocketException reset) {
            // A reset is reported only once, so reading on would show a plain end.
            assertThat(requests).anyMatch(request -> !request.answered());
            return;
        }
        if (reads) {
            check(client, requests, kind);
        } else if (kind != Client.STALLED) {
            LockSupport.parkNanos(random.nextLong(150_000_000));
            client.socket().setSoLinger(kind == Client.RESETTING, 0);
            client.close();
        }
    }

    private static void send(Wire client, String bytes, Client kind, Random random) throws IOException {
        for (int at = 0; at < bytes.length(); ) {
            int end = kind == Client.SLOW
                    ? Math.min(bytes.length(), at + 1 + random.nextInt(random.nextBoolean() ? 9 : 2000))
                    : bytes.length();
            client.raw(bytes.substring(at, end));
            LockSupport.parkNanos(kind == Client.SLOW ? 1_000_000 : 0);
            at = end;
        }
        if (kind == Client.HALF_CLOSING) {
            client.socket().shutdownOutput();
        }
    }

    /** A reset may take with it the replies that the client has not read yet. */
    private static void check(Wire client, List<Request> requests, Client kind) throws IOException {
        try {
            for (Request request : requests) {
                String head = client.head();
                if (kind == Client.HALF_CLOSING && head.startsWith("HTTP/1.1 503")) {
                    assertThat(server.posts.keySet()).noneMatch(path -> path.endsWith("/" + request.text));
                    return;
                }
                String body = MisbehavingServer.body(request.bytes, request.text);
                if (!request.answered()) {
                    assertThat(body.startsWith(client.rest()))
                            .as("a part of %s", request)
                            .isTrue();
                    return;
                }
                assertThat(head).as("%s of a %s client", request, kind).startsWith("HTTP/1.1 200");
                assertThat(client.bytes(request.bytes).equals(body))
                        .as("all of %s", request)
                        .isTrue();
            }
        } catch (SocketException reset) {
            assertThat(requests).as("a reset of a %s client", kind).anyMatch(request -> !request.answered());
        }
    }
}
