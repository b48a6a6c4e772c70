package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.TestConfig;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Refusals and clients' names, through real proxies. A job of the test's own keeps the only worker. */
class RefusingProxiesTest extends ProxyRig {
    /** A client with this many jobs is over its share beside one that has a single job. */
    private static final int MANY = 12;

    private static final String FORGED = "X-Job-Priority: -9\r\nX-Job-Deadline: 1e9\r\nX-Job-Client: n%1$d\r\n"
            + "X-Forwarded-For: 198.51.100.%1$d\r\nX-Forwarded-Proto: https\r\n";

    private SystemDefinition blocked(String name, double blocker) {
        String yaml = """
                arrivals: {type: poisson, rate: 0.001}
                jobSize: 1
                policy: {type: jsq}
                hold: {patience: 100, max: 100}
                servers: [{id: s0, address: '%s'}]
                """.formatted(address(0));
        usher.put(name, yaml);
        usher.post(name + "/jobs", "id: blocker\nlease: 1000\nsize: " + blocker);
        applications.get(0).requests.clear();
        return TestSystem.definition("%s", yaml);
    }

    private ChildProcess printed(Target target, TestConfig config) throws IOException {
        int port = ExternalTools.freePort();
        return ChildProcess.proxy(
                folder, target, port, config.usherPort(usherPort()).on(port), ProxyRig::patient);
    }

    private static Socket send(ChildProcess proxy, String from, String path, String headers) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), proxy.port(), InetAddress.getByName(from), 0);
        socket.setSoTimeout(20_000);
        socket.getOutputStream()
                .write(("GET " + path + " HTTP/1.1\r\nHost: shop\r\nConnection: close\r\n" + headers + "\r\n")
                        .getBytes(UTF_8));
        return socket;
    }

    private static String reply(Socket socket) throws IOException {
        try (socket) {
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aRefusedRequestGets503AndReachesNoServer(Target target) throws IOException {
        String name = "refusing-" + target;
        try (ChildProcess proxy = printed(target, new TestConfig(name, blocked(name, 500)))) {
            assertThat(reply(send(proxy, "127.0.0.1", "/a", FORGED.formatted(1))))
                    .startsWith("HTTP/1.1 503")
                    .containsPattern("(?i)\r\nRetry-After: [45]\\d\\d\r\n");
            assertThat(proxy.client()
                            .send("POST", "/upload", "x".repeat(100_000))
                            .status())
                    .isEqualTo(503);
            usher.post(name + "/completions", "id: blocker\noutcome: aborted");
            assertThat(reply(send(proxy, "127.0.0.1", "/b", "")))
                    .startsWith("HTTP/1.1 200")
                    .doesNotContainIgnoringCase("Retry-After");
            assertThat(applications.get(0).requests).singleElement().asString().startsWith("GET /b ");
            JsonNode state = await(name, now -> now.at("/servers/0/completed").asInt() == 1);
            assertThat(state.at("/refusals/total/late").asInt()).isEqualTo(2);
            assertThat(state.at("/bypassed/total").asInt()
                            + state.at("/servers/0/failed").asInt())
                    .isZero();
        }
    }

    /**
     * Holds many requests of one client and then one of another, and returns the place at which that one is served.
     */
    private int placeOfTheLast(ChildProcess proxy, String name, IntFunction<String> from, IntFunction<String> headers)
            throws IOException {
        List<Socket> sockets = new ArrayList<>();
        for (int i = 0; i <= MANY; i++) {
            sockets.add(send(proxy, from.apply(i), "/r" + i, headers.apply(i)));
            await(name, state -> state.path("held").asInt() == sockets.size());
        }
        usher.post(name + "/completions", "id: blocker\noutcome: aborted");
        for (Socket socket : sockets) {
            assertThat(reply(socket)).startsWith("HTTP/1.1 200");
        }
        return applications.get(0).requests.stream()
                .map(line -> line.split(" ")[1])
                .toList()
                .indexOf("/r" + MANY);
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aClientIsItsAddressWhateverItSays(Target target) throws IOException {
        String name = "sharing-" + target;
        try (ChildProcess proxy = printed(target, new TestConfig(name, blocked(name, 1)))) {
            assertThat(placeOfTheLast(
                            proxy,
                            name,
                            i -> i < MANY ? "127.0.2.1" : "127.0.3.1",
                            i -> i < MANY ? FORGED.formatted(i) : ""))
                    .isZero();
        }
    }

    @ParameterizedTest
    @MethodSource("targets")
    void aClientIsTheHeaderThatTheOperatorNamesOrElseItsAddress(Target target) throws IOException {
        String name = "named-" + target;
        try (ChildProcess proxy = printed(target, new TestConfig(name, blocked(name, 1)).clientHeader("X-Api-Key"))) {
            assertThat(placeOfTheLast(
                            proxy,
                            name,
                            i -> "127.0.2." + (1 + i),
                            i -> i < MANY ? "x-api-key: " + i + ", k1\r\n" : ""))
                    .isZero();
        }
    }
}
