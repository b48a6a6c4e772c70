package io.usher;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.usher.catalog.Catalog;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(RunningService.Shared.class)
class WarmUpTest {
    /** A pick gets that answer whenever the last completion is late, and so no worker is free. */
    @Test
    void itGoesOnAfterAnErrorThatHasNoBody(RunningService service) throws IOException {
        AtomicInteger picks = new AtomicInteger();
        HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            boolean pick = exchange.getRequestURI().getPath().endsWith("/pick");
            picks.addAndGet(pick ? 1 : 0);
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(pick ? 401 : 200, -1);
            exchange.close();
        });
        server.start();
        try {
            new WarmUp(server.getAddress(), server.getAddress(), null)
                    .run(service.bean(Catalog.class), Duration.ofSeconds(2));
        } finally {
            server.stop(0);
        }
        assertThat(picks).hasValueGreaterThan(1);
    }
}
