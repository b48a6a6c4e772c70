package io.usher.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.testing.ApiClient;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AccessTest {
    private static final String FARM = "learn: true\nservers: [{id: a}]";
    private static final String DECISION =
            "{\"job\": {\"size\": 1}, \"servers\": [{\"id\": \"primary\", \"backlog\": 1}, {\"id\": \"secondary\", \"backlog\": 0}]}";

    @Test
    void withATokenEveryRouteNeedsItAndMetricsCanHaveTheirOwnPort(@TempDir Path data) {
        int management = ExternalTools.freePort();
        try (RunningService service = new RunningService(
                data, "--usher.token=s3cret", "--usher.read-only=true", "--management.server.port=" + management)) {
            service.get("/v3/api-docs")
                    .json()
                    .path("paths")
                    .forEachEntry((path, methods) -> methods.propertyNames().forEach(method -> {
                        ApiClient.Reply reply = service.send(
                                method.toUpperCase(Locale.ROOT),
                                path.replaceAll("\\{\\w+}", "example-fees"),
                                "{}",
                                "Authorization",
                                "Bearer wrong");
                        assertThat(reply.status()).as(path).isEqualTo(path.endsWith("pick") ? 200 : 401);
                        assertThat(reply.header("X-Usher-Server")).isNull();
                    }));
            assertThat(service.get("/%76%31/systems;x").status()).isEqualTo(401);
            assertThat(service.get("/v1/systems", "Authorization", "bearer s3cret")
                            .status())
                    .isEqualTo(200);
            assertThat(service.get("/v1/systems/example-fees/pick", "X-Usher-Token", "s3cret")
                            .header("X-Usher-Server"))
                    .isEqualTo("primary");
            assertThat(service.put("farm", FARM, "X-Usher-Token", "s3cret").text())
                    .contains("403", "usher.read-only");

            ApiClient actuator = new ApiClient("http://127.0.0.1:" + management);
            assertThat(actuator.get("/actuator/prometheus").text()).contains("usher_decisions_total");
            assertThat(Stream.of(
                            service.get("/actuator/prometheus"),
                            actuator.get("/actuator/env"),
                            actuator.get("/actuator/heapdump"),
                            actuator.get("/v1/systems", "X-Usher-Token", "s3cret")))
                    .extracting(ApiClient.Reply::status)
                    .containsOnly(404);
        }
    }

    @ParameterizedTest
    @ExtendWith(RunningService.Shared.class)
    @CsvSource({
        "Origin, https://evil.example",
        "Origin, http://127.0.0.1:1",
        "Origin, null",
        "Sec-Fetch-Site, cross-site",
        "Sec-Fetch-Site, same-site"
    })
    void withoutATokenAWebPageCanNeitherChangeNorWatchAnything(String header, String value, RunningService service) {
        assertThat(Stream.of(
                        service.put("farm", FARM, header, value),
                        service.post("example-fees/jobs", "{}", header, value),
                        service.post("example-fees/completions", "id: x", header, value),
                        service.get("/v1/systems/example-fees/state", header, value),
                        service.send("POST", "/v1/simulations", "system: example-fees", header, value)))
                .allMatch(reply -> reply.status() == 403);
        assertThat(service.post("example-fees/decisions", DECISION, header, value)
                        .status())
                .isEqualTo(200);
        assertThat(service.post(
                                "example-fees/completions",
                                "id: x",
                                "Origin",
                                service.url(),
                                "Sec-Fetch-Site",
                                "same-origin")
                        .status())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @ExtendWith(RunningService.Shared.class)
    @CsvSource({
        "localhost, /hosts/pick, X-Usher-Server: a",
        "shop.example, /hosts/pick/page, X-Usher-Reason: The request comes from another site",
        "localhost, /hosts/state, HTTP/1.1 200",
        "rebound.example, /hosts/state, HTTP/1.1 403",
        "rebound.example, /hosts/activity, HTTP/1.1 403",
        "usher.example, /hosts, HTTP/1.1 200",
        "usher.example, '', HTTP/1.1 200"
    })
    void withoutATokenTrackedStateIsClosedUnderAnotherHost(
            String host, String route, String reply, RunningService service) throws IOException {
        service.put("hosts", FARM);
        try (Socket socket = new Socket("127.0.0.1", URI.create(service.url()).getPort())) {
            socket.getOutputStream()
                    .write("GET /v1/systems%s HTTP/1.1|Host: %s|X-Request-Id: 1|Connection: close||"
                            .formatted(route, host)
                            .replace("|", "\r\n")
                            .getBytes(UTF_8));
            assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                    .contains(reply);
        }
    }

    @ParameterizedTest
    @ExtendWith(RunningService.Shared.class)
    @CsvSource({"/", "/index.html", "/swagger-ui/index.html"})
    void noPageCanBeFramed(String page, RunningService service) {
        ApiClient.Reply reply = service.get(page);
        assertThat(reply.status()).isEqualTo(200);
        assertThat(reply.header("Content-Security-Policy")).isEqualTo("frame-ancestors 'none'");
    }

    private static HttpServletRequest from(String address, String host) {
        return (HttpServletRequest) java.lang.reflect.Proxy.newProxyInstance(
                AccessTest.class.getClassLoader(),
                new Class<?>[] {HttpServletRequest.class},
                (self, method, arguments) -> method.getName().equals("getRemoteAddr")
                        ? address
                        : arguments != null && arguments[0].equals("Host") ? host : null);
    }

    @Test
    void withoutATokenOnlyLoopbackCallersByALocalNameChangeAnything() throws IOException {
        AccessControl access = new AccessControl(null, false);
        access.check(from("0:0:0:0:0:0:0:1", "[::1]:8080"), true);
        access.check(from("192.0.2.1", "usher"), false);
        assertThatThrownBy(() -> access.check(from("192.0.2.1", "localhost"), true))
                .hasMessageContaining("loopback");
        assertThatThrownBy(() -> access.check(from("127.0.0.1", "rebound.example:8080"), true))
                .hasMessageContaining("host name");
        InetAddress outside = InetAddress.getByName("192.0.2.1");
        assertThat(List.of(
                        access.admits(outside, "x"),
                        new AccessControl("x", false).admits(outside, "x"),
                        new AccessControl("x", false).admits(outside, null)))
                .containsExactly(false, true, false);
        assertThatThrownBy(() -> new AccessControl(" ", false)).hasMessageContaining("usher.token");
    }
}
