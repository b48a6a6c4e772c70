package io.usher.fleet;

import static io.usher.testing.SystemStates.total;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.Usher;
import io.usher.model.validation.InvalidInputException;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.BackendShape;
import io.usher.testing.ApiClient;
import io.usher.testing.BackgroundRequests;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RedisServer;
import io.usher.testing.RunningService;
import io.usher.testing.TestSystem;
import io.usher.testing.TimedBackends;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;

/** Instances that share a real Redis, which has a password. The first runs in a process of its own. */
class RedisFleetTest {
    private static final String LONG_JOBS =
            "---\n{arrivals: {type: poisson, rate: 0.001}, jobSize: 500, policy: {type: jsq}, hold: {max: 600}, servers: [{id: a}, {id: b}]}";

    @TempDir
    Path folder;

    private static JsonNode await(ApiClient usher, String system, Predicate<JsonNode> wanted) {
        return RunningService.await(
                () -> usher.get("/v1/systems/" + system + "/state").json(), wanted);
    }

    private static int inFlight(JsonNode state) {
        return total(state, "count");
    }

    private static void awaitInstances(int count, ApiClient... ushers) {
        Stream.of(ushers)
                .forEach(usher -> await(
                        usher,
                        "long",
                        state -> state.at("/fleet/instances").asInt() == count
                                && state.at("/fleet/sharing").asBoolean()));
    }

    private String[] flags(String url) {
        return new String[] {
            "--usher.redis=" + url, "--usher.systems-dir=" + folder.resolve("systems"), "--usher.lease=4s"
        };
    }

    private void define(String name, String yaml) throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve("systems")).resolve(name + ".yaml"), yaml);
    }

    @ParameterizedTest
    @CsvSource({
        "--user default on nopass ~* &* +@all -publish, false, refuses to publish (NOPERM",
        "--user default on nopass ~* &* +@all -hvals, true, refuses to keep drains (NOPERM",
        "--replicaof 127.0.0.1 PORT, false, is a replica",
        "--cluster-enabled yes --cluster-port PORT, true, refuses to keep drains (CLUSTERDOWN"
    })
    void whatRedisRefusesIsNamed(String options, boolean sharing, String reason) throws IOException {
        define("long", LONG_JOBS);
        int port = ExternalTools.freePort();
        String[] command = (ExternalTools.require("redis-server") + " --bind 127.0.0.1 --port " + port + " "
                        + options.replace("PORT", String.valueOf(port + 1)))
                .split(" ");
        try (ChildProcess redis = ChildProcess.of(folder, port, command);
                RunningService usher =
                        new RunningService(folder.resolve("data"), flags("redis://127.0.0.1:" + redis.port()))) {
            JsonNode state = await(
                    usher, "long", now -> now.at("/fleet/reason").asString().contains(reason));
            assertThat(state.at("/fleet/sharing").asBoolean()).isEqualTo(sharing);
        }
    }

    @Test
    void instancesSeeOneFarmAndNoRequestFailsWhateverDies() throws IOException {
        try (RedisServer redis = new RedisServer(folder);
                TimedBackends backends = new TimedBackends(Collections.nCopies(2, BackendShape.workers(1, 1)))) {
            String web = "learn: true\nhold: {max: 2}\nservers: " + TestSystem.serversAt(backends.addresses());
            define("web", web);
            define("long", LONG_JOBS);
            try (ChildProcess first = ChildProcess.java(
                            folder, Usher.class, ArrayUtils.addAll(flags(redis.url()), "--usher.warm-up=0"));
                    RunningService second = new RunningService(folder.resolve("second"), flags(redis.url()));
                    ChildProcess one = ChildProcess.proxy(
                            folder.resolve("1"),
                            ProxyConfigTemplate.Target.NGINX,
                            "web",
                            TestSystem.definition("%s", web),
                            first.port(),
                            null);
                    ChildProcess two = ChildProcess.proxy(
                            folder.resolve("2"),
                            ProxyConfigTemplate.Target.NGINX,
                            "web",
                            TestSystem.definition("%s", web),
                            URI.create(second.url()).getPort(),
                            null)) {
                awaitInstances(2, first.client(), second);
                jobsAndDrainsAreShared(first.client(), second);
                Map<String, ApiClient> proxies = Map.of("first", one.client(), "second", two.client());
                try (BackgroundRequests load = new BackgroundRequests(proxies, 2, "/page?ms=10", "GET", "POST")) {
                    load.awaitMore(200);
                    redisFails(redis, first.client(), second, load);
                    first.signal("STOP");
                    awaitInstances(1, second);
                    load.awaitMore(20);
                    first.signal("CONT");
                    awaitInstances(2, first.client(), second);
                }
                Stream.of(first.client(), second)
                        .forEach(usher -> await(
                                usher,
                                "web",
                                state -> inFlight(state) + state.path("held").asInt() == 0));
                try (BackgroundRequests load = new BackgroundRequests(proxies, 2, "/page?ms=10", "GET", "POST")) {
                    load.awaitMore(20);
                    first.signal("KILL");
                    awaitInstances(1, second);
                    second.post("long/jobs", "---\n{id: kept, lease: 600}");
                    second.post("long/drain", "server: b");
                    try (RunningService restarted = new RunningService(folder.resolve("third"), flags(redis.url()))) {
                        await(
                                restarted,
                                "long",
                                state -> inFlight(state) == 1
                                        && !state.at("/servers/1/available").asBoolean());
                    }
                    load.awaitMore(20);
                }
                await(
                        second,
                        "web",
                        state -> inFlight(state) + state.path("held").asInt() == 0);
                assertThat(first.output()).contains("goes on alone").doesNotContain(RedisServer.PASSWORD, "ERROR");
            }
        }
    }

    private static void jobsAndDrainsAreShared(ApiClient first, ApiClient second) {
        String taken = first.post("long/jobs", "---\n{id: j1, lease: 600}")
                .json()
                .path("server")
                .asString();
        await(second, "long", state -> inFlight(state) == 1);
        assertThat(second.post("long/jobs", "---\n{id: j1, lease: 600}")
                        .json()
                        .path("server")
                        .asString())
                .isEqualTo(taken);
        assertThat(second.post("long/jobs", "---\n{id: j2, lease: 600}")
                        .json()
                        .path("server")
                        .asString())
                .isNotEqualTo(taken);
        await(first, "long", state -> inFlight(state) == 2);
        CompletableFuture<ApiClient.Reply> held =
                first.start("POST", "/v1/systems/long/jobs", "---\n{id: j3, lease: 600, wait: true}");
        await(second, "long", state -> state.path("held").asInt() == 1);
        second.post("long/completions", "id: j1");
        assertThat(held.join().json().path("server").asString()).isEqualTo(taken);
        first.post("long/completions", "id: j2");
        first.post("long/drain", "server: a");
        await(
                second,
                "long",
                state -> inFlight(state) == 1
                        && !state.at("/servers/0/available").asBoolean());
        second.post("long/drain", "---\n{server: a, drained: false}");
        await(first, "long", state -> state.at("/servers/0/available").asBoolean());
    }

    /**
     * The job j3 is in flight at first. Its completion comes to the other instance while the two cannot hear each
     * other.
     */
    private static void redisFails(RedisServer redis, ApiClient first, ApiClient second, BackgroundRequests load)
            throws IOException {
        redis.freeze(true);
        assertThat(await(second, "web", state -> !state.at("/fleet/sharing").asBoolean())
                        .path("degraded")
                        .asString())
                .contains("Redis", "alone")
                .doesNotContain(RedisServer.PASSWORD);
        load.awaitMore(20);
        redis.freeze(false);
        awaitInstances(2, first, second);
        redis.close();
        Stream.of(first, second)
                .forEach(usher ->
                        await(usher, "web", state -> !state.at("/fleet/sharing").asBoolean()));
        second.post("long/completions", "id: j3");
        load.awaitMore(20);
        redis.start();
        awaitInstances(2, first, second);
        await(first, "long", state -> inFlight(state) == 0);
    }

    @Test
    void tlsWorksByTheUrlAndChecksTheCertificate() throws IOException {
        assertThat(new ProcessBuilder(
                                ExternalTools.require("openssl").toString(),
                                "req",
                                "-x509",
                                "-newkey",
                                "rsa:2048",
                                "-nodes",
                                "-subj",
                                "/CN=localhost",
                                "-keyout",
                                "key.pem",
                                "-out",
                                "cert.pem")
                        .directory(folder.toFile())
                        .start()
                        .onExit()
                        .join()
                        .exitValue())
                .isZero();
        int port = ExternalTools.freePort();
        try (ChildProcess redis = ChildProcess.of(
                        folder,
                        port,
                        ExternalTools.require("redis-server").toString(),
                        "--bind",
                        "127.0.0.1",
                        "--port",
                        "0",
                        "--tls-port",
                        String.valueOf(port),
                        "--tls-cert-file",
                        "cert.pem",
                        "--tls-key-file",
                        "key.pem",
                        "--tls-auth-clients",
                        "no",
                        "--requirepass",
                        "p@ss",
                        "--save",
                        "");
                RedisChannel trusting =
                        new RedisChannel("rediss://:p%40ss@localhost:" + redis.port() + "?verifyPeer=NONE");
                RedisChannel checking = new RedisChannel("rediss://:p%40ss@localhost:" + redis.port())) {
            CompletableFuture<byte[]> echo = new CompletableFuture<>();
            try (RedisChannel.Connection connection = trusting.connect(echo::complete)) {
                connection.publish(new byte[] {7});
                assertThat(echo.orTimeout(1, TimeUnit.MINUTES).join()).containsExactly(7);
            }
            assertThatThrownBy(() -> checking.connect(message -> {})).hasStackTraceContaining("certif");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "redis://:s3cret word@host",
                "http://:s3cret@host",
                "redis://:s3cret@x@host:1",
                "redis://:s3cret/x@host",
                "redis://user:s3cret#x@host"
            })
    void aFaultyUrlIsRefusedWithoutItsPassword(String url) {
        assertThatThrownBy(() -> new RedisChannel(url))
                .isInstanceOf(InvalidInputException.class)
                .hasNoCause()
                .hasMessageContaining("usher.redis")
                .hasMessageNotContaining("s3cret");
    }
}
