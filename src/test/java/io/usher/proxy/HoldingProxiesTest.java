package io.usher.proxy;

import static io.usher.testing.SystemStates.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.replay.BackendShape;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.TestSystem;
import io.usher.testing.TimedBackends;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/**
 * Real proxies hold requests for an Usher in a process of its own, with a heap of 128 MB. The steps build on each
 * other.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HoldingProxiesTest {
    private static final int MAX_SECONDS = 4;

    private final Map<Target, Stack> stacks = new EnumMap<>(Target.class);
    private Path folder;
    private ChildProcess usher;

    private record Stack(String name, ChildProcess proxy, TimedBackends backends, List<String> arrived) {}

    static Stream<Target> proxies() {
        return ProxiesTest.proxies();
    }

    @BeforeAll
    void startFirst(@TempDir Path temporary) throws IOException {
        folder = temporary;
        start();
    }

    /** One server with a limit of 1, whose place a job of the test's own can take. */
    private void start() throws IOException {
        stop();
        usher = ChildProcess.java(
                folder,
                Usher.class,
                "--usher.warm-up=1s",
                "--usher.data-dir=" + Files.createTempDirectory(folder, "data"));
        for (Target target : proxies().toList()) {
            TimedBackends backends = new TimedBackends(List.of(BackendShape.workers(100, 1)));
            List<String> arrived = new CopyOnWriteArrayList<>();
            backends.onArrival = (request, lastEnd) -> arrived.add(request);
            String yaml = "learn: true\nhold: {max: %d}\nservers: [{id: a, limit: 1, address: '%s'}]"
                    .formatted(MAX_SECONDS, backends.addresses().get(0));
            usher.client().put(target.toString(), yaml);
            stacks.put(
                    target,
                    new Stack(
                            target.toString(),
                            ChildProcess.proxy(
                                    folder,
                                    target,
                                    target.toString(),
                                    TestSystem.definition("%s", yaml),
                                    usher.port(),
                                    null),
                            backends,
                            arrived));
        }
    }

    @AfterAll
    void stop() {
        stacks.values().forEach(stack -> {
            stack.proxy.close();
            stack.backends.close();
        });
        Optional.ofNullable(usher).ifPresent(ChildProcess::close);
    }

    private JsonNode state(String system) {
        return usher.client().get("/v1/systems/" + system + "/state").json();
    }

    private void occupy(Stack stack) {
        usher.client().post(stack.name + "/jobs", "id: blocker");
    }

    private void vacate(Stack stack) {
        usher.client().post(stack.name + "/completions", "id: blocker\noutcome: aborted");
    }

    /**
     * Sends a request until it is held. A busy machine may miss the 10 ms of the first call, and the request then goes
     * straight on.
     */
    private CompletableFuture<ApiClient.Reply> hold(Stack stack) {
        while (true) {
            stack.arrived.clear();
            CompletableFuture<ApiClient.Reply> reply =
                    stack.proxy.client().start("POST", "/order", "12345", "X-Usher-Wait", "forged");
            RunningService.await(() -> state(stack.name).path("held").asInt(), held -> held == 1 || reply.isDone());
            if (!reply.isDone()) {
                return reply;
            }
            assertServed(reply);
        }
    }

    private static void assertServed(CompletableFuture<ApiClient.Reply> reply) {
        assertThat(List.of(reply.join().status(), reply.join().header("X-Received")))
                .containsExactly(200, "5");
    }

    private List<CompletableFuture<ApiClient.Reply>> holdOnEach() {
        stacks.values().forEach(this::occupy);
        return stacks.values().stream().map(this::hold).toList();
    }

    @Order(1)
    @ParameterizedTest
    @MethodSource("proxies")
    void aRequestWaitsUntilTheWorkerIsFree(Target target) {
        Stack stack = stacks.get(target);
        occupy(stack);
        long before = System.currentTimeMillis();
        CompletableFuture<ApiClient.Reply> reply = hold(stack);
        assertThat(stack.arrived).isEmpty();
        assertThat(state(stack.name).path("demand").asInt()).isEqualTo(2);
        long whileHeld = System.currentTimeMillis();
        vacate(stack);
        assertServed(reply);
        // nginx gives seconds with three decimals, and the others give milliseconds.
        assertThat(Long.parseLong(reply.join().header("X-Request-Start").replaceAll("^t=|\\.", "")))
                .isBetween(before - 1, whileHeld);
        assertThat(stack.arrived).containsExactly("/order");
        RunningService.await(
                () -> state(stack.name), state -> total(state, "count") == 0 && total(state, "completed") > 0);
        assertThat(state(stack.name).at("/hold/meanWait").asDouble()).isPositive();
    }

    @Order(1)
    @ParameterizedTest
    @MethodSource("proxies")
    void theTimeOfArrivalThatAProxyInFrontHasSetIsKept(Target target) {
        assertThat(stacks.get(target)
                        .proxy
                        .client()
                        .get("/", "X-Request-Start", "t=1.5")
                        .header("X-Request-Start"))
                .isEqualTo("t=1.5");
    }

    @Order(2)
    @ParameterizedTest
    @MethodSource("proxies")
    void aClientThatLeavesIsDroppedAndReachesNoServer(Target target) throws Exception {
        Assumptions.assumeTrue(
                target != Target.HAPROXY || haproxyIs("version_before(2.7) || version_atleast(3.3)"),
                "this HAProxy does not watch a client's connection while a script waits");
        Stack stack = stacks.get(target);
        occupy(stack);
        do {
            stack.arrived.clear();
            try (Socket socket = new Socket("127.0.0.1", stack.proxy.port())) {
                socket.getOutputStream().write("GET /left HTTP/1.1\r\nHost: a\r\n\r\n".getBytes(UTF_8));
                // By then, a request whose first call missed its time has arrived.
                RunningService.await(
                        () -> state(stack.name).at("/hold/longestWait").asDouble(),
                        waited -> waited > 0.3 || !stack.arrived.isEmpty());
            }
        } while (!stack.arrived.isEmpty());
        RunningService.await(() -> state(stack.name).path("held").asInt(), held -> held == 0);
        vacate(stack);
        assertThat(stack.proxy.client().get("/next").status()).isEqualTo(200);
        assertThat(stack.arrived).containsExactly("/next");
        RunningService.await(() -> state(stack.name), state -> total(state, "count") == 0);
    }

    private static boolean haproxyIs(String condition) throws Exception {
        return new ProcessBuilder(ExternalTools.require("haproxy").toString(), "-cc", condition)
                        .start()
                        .waitFor()
                == 0;
    }

    @Order(3)
    @Test
    void twoThousandHeldJobsFitAndTheNextIsPlacedAtOnce() throws IOException {
        usher.client()
                .put(
                        "many",
                        "arrivals: {type: poisson, rate: 0.001}\njobSize: 500\npolicy: {type: jsq}\nhold: {max: 600}\nservers: [{id: a}]");
        usher.client().post("many/jobs", "{}");
        List<Socket> sockets = new ArrayList<>();
        try {
            for (int job = 0; job < 2000; job++) {
                sockets.add(new Socket("127.0.0.1", usher.port()));
                sockets.get(job)
                        .getOutputStream()
                        .write("GET /v1/systems/many/pick HTTP/1.1\r\nHost: localhost\r\nX-Usher-Wait: now\r\n\r\n"
                                .getBytes(UTF_8));
            }
            RunningService.await(() -> state("many").path("held").asInt(), held -> held == 2000);
            assertThat(usher.client()
                            .post("many/jobs", "{\"wait\": true}")
                            .json()
                            .path("held")
                            .asDouble())
                    .isZero();
            usher.client().send("DELETE", "/v1/systems/many", "");
            for (Socket socket : sockets) {
                assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                        .startsWith("HTTP/1.1 200")
                        .contains("X-Usher-Server: a");
            }
        } finally {
            for (Socket socket : sockets) {
                socket.close();
            }
        }
        assertThat(usher.output()).doesNotContain("OutOfMemory", "ERROR");
    }

    /** Each proxy gives up by itself, since Usher stays frozen until the replies have come. */
    @Order(4)
    @Test
    void freezingUsherFailsNoHeldRequest() throws IOException {
        List<CompletableFuture<ApiClient.Reply>> replies = holdOnEach();
        usher.signal("STOP");
        try {
            replies.forEach(reply -> assertServed(reply.orTimeout(5L * MAX_SECONDS, TimeUnit.SECONDS)));
        } finally {
            usher.signal("CONT");
        }
        stacks.values().forEach(this::vacate);
        stacks.values()
                .forEach(stack -> RunningService.await(
                        () -> state(stack.name), state -> state.path("held").asInt() + total(state, "count") == 0));
    }

    @Order(5)
    @Test
    void sigtermGivesEveryHeldJobItsServer() throws IOException {
        List<CompletableFuture<ApiClient.Reply>> replies = holdOnEach();
        CompletableFuture<ApiClient.Reply> direct =
                usher.client().start("POST", "/v1/systems/nginx/jobs", "{\"wait\": true}");
        RunningService.await(() -> state("nginx").path("held").asInt(), held -> held == 2 || direct.isDone());
        usher.signal("TERM");
        assertThat(direct.join().json().path("server").asString()).isEqualTo("a");
        replies.forEach(HoldingProxiesTest::assertServed);
    }

    @Order(6)
    @Test
    void killingUsherFailsNoHeldRequest() throws IOException {
        start();
        List<CompletableFuture<ApiClient.Reply>> replies = holdOnEach();
        usher.signal("KILL");
        replies.forEach(HoldingProxiesTest::assertServed);
    }
}
