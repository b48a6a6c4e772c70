package io.usher.relay;

import static io.usher.testing.SystemStates.total;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import demo.Backend;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The lines that the docs give for each proxy send requests through the relay. */
class BehindProxiesTest {
    private static final int REQUESTS = 20;
    private static final String SYSTEM = """
            arrivals: {type: poisson, rate: 0.001}
            jobSize: 500
            policy: {type: jsq}
            hold: {max: 600}
            servers: [{id: a, limit: 1, address: '127.0.0.1:%d'}, {id: b, limit: 1, address: '127.0.0.1:%d'}]
            """;

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource
    void theLinesInTheDocsWork(DocumentedProxy kind) throws IOException {
        Assumptions.assumeTrue(kind.available(), kind + " is not installed");
        int relay = ExternalTools.freePort();
        try (Backend first = new Backend("127.0.0.1", 0, 1);
                Backend second = new Backend("127.0.0.1", 0, 1);
                RunningService usher =
                        new RunningService(folder.resolve("data"), "--usher.relays.web.listen=" + relay);
                ChildProcess proxy =
                        kind.start(folder, relay, URI.create(usher.url()).getPort(), first.port(), second.port())) {
            usher.put("web", SYSTEM.formatted(first.port(), second.port()));
            RunningService.await(
                    () -> proxy.client().get("/").status() == 200 && completed(usher) > 0, through -> through);
            post(proxy);
            RunningService.await(() -> completed(usher), count -> count > REQUESTS);
            leaveWhileHeld(usher, proxy);
        }
    }

    /** The relay hears that a client has left only if the proxy closes its own connection. */
    private static void leaveWhileHeld(RunningService usher, ChildProcess proxy) throws IOException {
        usher.post("web/jobs", "id: first");
        usher.post("web/jobs", "id: second");
        Supplier<Integer> held =
                () -> usher.get("/v1/systems/web/state").json().path("held").asInt();
        try (Socket client = new Socket("127.0.0.1", proxy.port())) {
            client.getOutputStream().write("GET /left HTTP/1.1\r\nHost: a\r\n\r\n".getBytes(UTF_8));
            RunningService.await(held, count -> count == 1);
        }
        RunningService.await(held, count -> count == 0);
    }

    private static int completed(RunningService usher) {
        return total(usher.get("/v1/systems/web/state").json(), "completed");
    }

    private static void post(ChildProcess proxy) {
        for (int request = 0; request < REQUESTS; request++) {
            assertThat(proxy.client().send("POST", "/order", "12345").text())
                    .as(proxy::output)
                    .startsWith("POST of 5 bytes");
        }
    }
}
