package io.usher.proxy;

import static io.usher.testing.SystemStates.total;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ChildProcess;
import io.usher.testing.CommandRun;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each site runs three times: as it is, with the inner server, and with the relay. They differ only in the upstream,
 * and must answer every probe alike. The steps build on each other.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SitesTest {
    private static final List<String> SITES = List.of("intranet", "blog");
    private static final List<String> WAYS = List.of("inner", "relay");
    private static final String SIGNED_IN = "-b session=good ";

    /** curl's options, and then a path. ROUND differs from step to step. */
    private static final List<String> PROBES = List.of(
            "/page",
            "/api/orders",
            "-u ada:wrong /api/orders",
            "-u ada:secret /api/orders?page=2",
            "/open/page",
            "-H X-Api-Key:ROUND /open/limited",
            "-H X-Api-Key:ROUND /open/limited",
            SIGNED_IN + "/page",
            SIGNED_IN + "-I /page",
            SIGNED_IN + "--compressed /page",
            SIGNED_IN + "-X DELETE /api/orders/7",
            SIGNED_IN + "-H under_score:1 -H X-Forwarded-For:192.0.2.7 --path-as-is /a//b%2Fc/../d?e=%20+f",
            SIGNED_IN + "-H X-Long:" + "x".repeat(7000) + " /page",
            SIGNED_IN + "/logo.txt",
            SIGNED_IN + "/cached",
            SIGNED_IN + "/stale",
            SIGNED_IN + "/download",
            SIGNED_IN + "-r 2-4 /download",
            SIGNED_IN + "/protected/logo.txt",
            SIGNED_IN + "/cookie",
            SIGNED_IN + "/api/large-header",
            SIGNED_IN + "/302",
            SIGNED_IN + "/401",
            SIGNED_IN + "/api/404",
            SIGNED_IN + "/api/500",
            SIGNED_IN + "--data-binary @body /page",
            SIGNED_IN + "--data-binary @body /upload");

    private final Map<String, ChildProcess> sites = new HashMap<>();
    private final int relayPort = ExternalTools.freePort();
    private Path folder;
    private SiteApplication application;
    private RunningService usher;
    private int round;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = ChildProcess.openToAll(temporary);
        ExternalTools.require("curl");
        run(
                ExternalTools.require("openssl")
                        + " req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=site -keyout key.pem -out certificate.pem");
        Files.createDirectory(folder.resolve("files"));
        for (String file : List.of("logo.txt", "missing.html", "sorry.html")) {
            Files.writeString(folder.resolve("files").resolve(file), "This is " + file);
        }
        Files.writeString(folder.resolve("users"), "ada:{PLAIN}secret\n");
        Files.writeString(folder.resolve("body"), "x".repeat(300_000));
        application = new SiteApplication();
        usher = new RunningService(folder.resolve("data"), "--usher.relays.relay.listen=" + relayPort);
        String system =
                "learn: true\nhold: true\nservers: [{id: a, limit: 1, address: '" + application.address() + "'}]";
        WAYS.forEach(way -> usher.put(way, system));
        String direct = "server " + application.address();
        for (String site : SITES) {
            String inner = "unix:" + folder.resolve(site + ".sock");
            start(site, "before", "", direct + " max_fails=0;");
            // Two more systems, whose names differ only in case, share the nginx.
            start(
                    site,
                    "inner",
                    include("Inner", system, "" + ExternalTools.freePort())
                            + include("inner", system, inner)
                            + include("a.b-" + "c".repeat(60), system, "" + ExternalTools.freePort()),
                    "server " + inner + ";");
            start(
                    site,
                    "relay",
                    "",
                    "server 127.0.0.1:" + relayPort + " max_fails=0; " + direct + " max_fails=0 backup;");
        }
    }

    private String include(String name, String system, String listen) throws IOException {
        CommandRun printed = CommandRun.withInput(
                system,
                "config",
                "nginx",
                "--include",
                "--system",
                "-",
                "--name",
                name,
                "--listen",
                listen,
                "--usher",
                URI.create(usher.url()).getAuthority());
        assertThat(printed.err()).isEmpty();
        return "include " + Files.writeString(Files.createTempFile(folder, "usher", ".conf"), printed.out()) + ";";
    }

    private void start(String site, String way, String include, String upstream) throws IOException {
        String config = Files.readString(Path.of("src/test/resources/sites", site + ".conf"))
                .replace("INCLUDE", include)
                .replace("UPSTREAM", upstream);
        ChildProcess nginx = ChildProcess.nginx(folder.resolve(site + "-" + way), "\n" + config);
        sites.put(site + way, nginx);
        assertThat(nginx.output()).doesNotContain("[warn]");
    }

    @AfterAll
    void stop() {
        sites.values().forEach(ChildProcess::close);
        Optional.ofNullable(usher).ifPresent(RunningService::close);
        Optional.ofNullable(application).ifPresent(SiteApplication::close);
    }

    private String run(String command) {
        try {
            Process process = new ProcessBuilder(command.split(" "))
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .start();
            return new String(process.getInputStream().readAllBytes(), ISO_8859_1);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /** The whole reply, but for the time of day. */
    private String probe(String site, String way, String probe) {
        String origin = "https://127.0.0.1:" + sites.get(site + way).port() + "/";
        return run("curl -q -sSik --cacert certificate.pem --noproxy * --max-time 60 -H Host:site "
                        + probe.replace("ROUND", "key" + round).replaceFirst("(^| )/", "$1" + origin))
                .lines()
                .filter(line -> !line.matches("(Date|Expires): .*"))
                .collect(Collectors.joining("\n"));
    }

    /** Returns what the sites answered as they are. */
    private String compare(BiFunction<String, CompletableFuture<String>, String> meanwhile) {
        round++;
        List<String> all = new ArrayList<>();
        for (String site : SITES) {
            for (String probe : PROBES) {
                Map<String, CompletableFuture<String>> replies = new HashMap<>();
                WAYS.forEach(way -> replies.put(
                        way,
                        CompletableFuture.supplyAsync(
                                () -> probe(site, way, probe), task -> new Thread(task).start())));
                String before = probe(site, "before", probe);
                all.add(before);
                replies.forEach((way, reply) -> assertThat(meanwhile.apply(way, reply))
                        .as("%s by the %s: %.80s", site, way, probe)
                        .isEqualTo(before));
            }
        }
        return String.join("\n", all);
    }

    private SidecarChecks checks(String way) {
        return new SidecarChecks(null, usher, way);
    }

    @Order(1)
    @Test
    void idle() {
        assertThat(compare((way, reply) -> reply.join()))
                .as("the probes reach each feature")
                .contains(Stream.of(200, 206, 302, 401, 404, 413, 500, 503)
                        .map(status -> "HTTP/1.1 " + status)
                        .toArray(String[]::new))
                .contains("Location: /sign-in", "This is logo.txt", "This is missing.html", "Content-Encoding: gzip")
                .contains("X-user=[ada]", "X-forwarded-proto=[https]", "Path=/site/", " 300000");
        WAYS.forEach(way -> checks(way).await(state -> total(state, "count") == 0 && total(state, "completed") > 10));
    }

    @Order(2)
    @Test
    void held() {
        List<String> held = new ArrayList<>();
        WAYS.forEach(this::occupy);
        String before = compare((way, reply) -> {
            checks(way).await(state -> state.path("held").asInt() == 1 || reply.isDone());
            if (!reply.isDone()) {
                held.add(way);
                vacate(way);
                reply.join();
                occupy(way);
            }
            return reply.join();
        });
        WAYS.forEach(this::vacate);
        assertThat(before).contains("X-Cache: HIT", "X-Cache: EXPIRED");
        WAYS.forEach(way -> assertThat(held).filteredOn(way::equals).hasSizeGreaterThan(PROBES.size() / 2));
    }

    private void occupy(String way) {
        checks(way).await(state -> total(state, "count") == 0);
        usher.post(way + "/jobs", "id: blocker\nclass: blocker");
    }

    private void vacate(String way) {
        usher.post(way + "/completions", "id: blocker\noutcome: aborted");
    }

    @Order(3)
    @Test
    void withUsherDown() {
        usher.close();
        assertThat(compare((way, reply) -> reply.join())).contains("X-user=[ada]");
    }

    @Order(4)
    @Test
    void withTheApplicationDown() {
        usher = new RunningService(
                folder.resolve("data"),
                "--usher.relays.relay.listen=" + relayPort,
                "--server.port=" + URI.create(usher.url()).getPort());
        application.close();
        assertThat(compare((way, reply) -> reply.join())).contains("This is sorry.html", "X-Cache: STALE");
        WAYS.forEach(way -> checks(way).await(state -> total(state, "failed") > 0));
    }
}
