package io.usher.proxy;

import static io.usher.testing.SystemStates.total;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.RunningService;
import io.usher.testing.TestSystem;
import io.usher.testing.WebApplication;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** Two web applications, and real proxies in front of them that ask a shared Usher. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(RunningService.Shared.class)
abstract class ProxyRig {
    /** Its routes change nothing, but have the words of the tests' paths shown from their first request. */
    static final String FARM =
            "{routes: [{prefix: /socket}, {prefix: /continue}, {prefix: /stream/cut/endless/chunked/plain/sized}], "
                    + "learn: true, hold: true, servers: [{id: s0, address: '%s'}, {id: s1, address: '%s'}]}";

    final Map<Target, ChildProcess> proxies = new EnumMap<>(Target.class);
    final List<WebApplication> applications = new ArrayList<>();
    RunningService usher;
    Path folder;

    static Stream<Target> targets() {
        return ProxiesTest.proxies();
    }

    @BeforeAll
    void start(RunningService service, @TempDir Path temporary) throws IOException {
        usher = service;
        folder = ChildProcess.openToAll(temporary);
        applications.addAll(List.of(new WebApplication(), new WebApplication()));
    }

    @AfterAll
    void stop() throws IOException {
        proxies.values().forEach(ChildProcess::close);
        for (WebApplication application : applications) {
            application.close();
        }
    }

    String address(int server) {
        return "127.0.0.1:" + applications.get(server).port();
    }

    int usherPort() {
        return URI.create(usher.url()).getPort();
    }

    SystemDefinition define(String name, String first, String second) {
        String yaml = "---\n" + FARM.formatted(first, second);
        usher.send("DELETE", "/v1/systems/" + name, "");
        usher.put(name, yaml);
        return TestSystem.definition("%s", yaml);
    }

    /** Has a config wait longer for a pick. A busy machine may miss the 10 ms, and the request then goes past Usher. */
    static String patient(String config) {
        return config.replace("_timeout 10ms", "_timeout 2s").replace(", 10, 10)", ", 2000, 2000)");
    }

    /** nginx inherits a setting under which it must not send a failed request twice. */
    ChildProcess start(Target target, String name, String first, String second) throws IOException {
        return ChildProcess.proxy(
                folder,
                target,
                name,
                define(name, first, second),
                usherPort(),
                null,
                config -> patient(config).replace("\nhttp {", "\nhttp { proxy_intercept_errors on;"));
    }

    ChildProcess proxy(Target target) throws IOException {
        if (!proxies.containsKey(target)) {
            proxies.put(target, start(target, "app-" + target, address(0), address(1)));
        }
        return proxies.get(target);
    }

    JsonNode await(String system, Predicate<JsonNode> wanted) {
        return new SidecarChecks(null, usher, system).await(wanted);
    }

    Socket open(Target target, String path, String headers) throws IOException {
        Socket socket = new Socket("127.0.0.1", proxy(target).port());
        socket.setSoTimeout(20_000);
        socket.getOutputStream()
                .write(((path.startsWith("/") ? "GET " : "") + path + " HTTP/1.1\r\nHost: shop.example:8443\r\n"
                                + headers + "\r\n")
                        .getBytes(UTF_8));
        return socket;
    }

    long sent(String request) {
        return applications.stream()
                .flatMap(application -> application.requests.stream())
                .filter(line -> line.startsWith(request))
                .count();
    }

    void proceed(String request) {
        applications.stream()
                .filter(application -> application.requests.removeIf(line -> line.startsWith(request)))
                .forEach(application -> application.proceed.release());
    }

    List<String> classesOnceIdle(Target target) {
        return await("app-" + target, state -> total(state, "count") == 0)
                .at("/estimates/classes")
                .findValuesAsString("name");
    }
}
