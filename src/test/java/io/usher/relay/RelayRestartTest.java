package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.Usher;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.WebApplication;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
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
 * Every proxy at once, with the lines in the docs, while Usher restarts, freezes and dies. The steps build on each
 * other.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RelayRestartTest {
    private final int relay = ExternalTools.freePort();
    private final int console = ExternalTools.freePort();
    private final Map<DocumentedProxy, ChildProcess> proxies = new EnumMap<>(DocumentedProxy.class);
    private final AtomicInteger orders = new AtomicInteger();
    private Path folder;
    private WebApplication first;
    private WebApplication second;
    private ChildProcess usher;

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = ChildProcess.openToAll(temporary);
        first = new WebApplication();
        second = new WebApplication();
        for (DocumentedProxy kind : DocumentedProxy.values()) {
            if (kind.available()) {
                proxies.put(kind, kind.start(folder, relay, console, first.port(), second.port()));
            }
        }
        startUsher();
    }

    private void startUsher() throws IOException {
        usher = ChildProcess.java(
                folder,
                console,
                List.of(),
                List.of(),
                Usher.class,
                "relay",
                "--listen=" + relay,
                "127.0.0.1:" + first.port(),
                "127.0.0.1:" + second.port(),
                "--usher.warm-up=0");
        proxies.keySet().forEach(kind -> awaitAnswer(kind, true));
    }

    @AfterAll
    void stop() throws IOException {
        proxies.values().forEach(ChildProcess::close);
        if (usher != null) {
            usher.close();
        }
        first.close();
        second.close();
    }

    private CompletableFuture<ApiClient.Reply> post(DocumentedProxy kind) {
        return proxies.get(kind).client().start("POST", "/order/" + orders.incrementAndGet(), "12345");
    }

    /** The application repeats the request's head, to which only the relay adds the time. */
    private void awaitAnswer(DocumentedProxy kind, boolean relayed) {
        RunningService.await(
                () -> post(kind)
                        .completeOnTimeout(null, 300, TimeUnit.MILLISECONDS)
                        .join(),
                reply -> reply != null && reply.status() == 200 && reply.text().contains("X-Request-Start") == relayed);
    }

    private List<String> received() {
        return Stream.concat(first.requests.stream(), second.requests.stream()).toList();
    }

    @Order(1)
    @Test
    void aRestartWithAStreamOpenFailsNoPost() throws IOException {
        List<CompletableFuture<ApiClient.Reply>> streams = proxies.values().stream()
                .map(proxy -> proxy.client().start("GET", "/stream/chunked", ""))
                .toList();
        RunningService.await(
                () -> received().stream()
                        .filter(line -> line.contains("/stream"))
                        .count(),
                open -> open == streams.size());
        AtomicBoolean over = new AtomicBoolean();
        List<String> failures = new CopyOnWriteArrayList<>();
        List<CompletableFuture<Void>> shoppers = new ArrayList<>();
        for (DocumentedProxy kind : proxies.keySet()) {
            shoppers.add(CompletableFuture.runAsync(
                    () -> {
                        for (; !over.get(); LockSupport.parkNanos(20_000_000)) {
                            ApiClient.Reply reply = post(kind).join();
                            if (!reply.text().endsWith("5 bytes")) {
                                failures.add(kind + " " + reply.status());
                            }
                        }
                    },
                    task -> new Thread(task).start()));
        }
        try {
            usher.signal("TERM");
            proxies.keySet().forEach(kind -> awaitAnswer(kind, false));
            RunningService.await(() -> ExternalTools.accepts(relay), open -> !open);
            assertThat(streams).noneMatch(CompletableFuture::isDone);
            List.of(first, second).forEach(application -> application.proceed.release(streams.size()));
            assertThat(streams).allMatch(stream -> stream.join().text().equals("firstlater"));
            assertThat(usher.exitCode()).isEqualTo(143);
            assertThat(usher.output()).doesNotContain("ERROR");
            startUsher();
        } finally {
            over.set(true);
        }
        shoppers.forEach(CompletableFuture::join);
        assertThat(failures).isEmpty();
        assertThat(received()).filteredOn(line -> line.startsWith("POST")).doesNotHaveDuplicates();
    }

    /** nginx and Caddy have no check, so their requests wait. */
    @Order(2)
    @Test
    void aFreezeIsPassedByWhereThereIsACheckAndElsewhereLosesNothing() throws IOException {
        usher.signal("STOP");
        List<CompletableFuture<ApiClient.Reply>> caught;
        try {
            caught = proxies.keySet().stream().map(this::post).toList();
            Stream.of(DocumentedProxy.HAPROXY, DocumentedProxy.TRAEFIK)
                    .filter(proxies::containsKey)
                    .forEach(kind -> awaitAnswer(kind, false));
        } finally {
            usher.signal("CONT");
        }
        assertThat(caught).allMatch(reply -> reply.join().status() == 200);
        proxies.keySet().forEach(kind -> awaitAnswer(kind, true));
    }

    /** Traefik turns to the backups at its next check. */
    @Order(3)
    @Test
    void afterAKillTheBackupsTakeEveryPost() {
        usher.close();
        for (DocumentedProxy kind : proxies.keySet()) {
            if (kind == DocumentedProxy.TRAEFIK) {
                awaitAnswer(kind, false);
            }
            for (int request = 0; request < 20; request++) {
                assertThat(post(kind).join().text()).as("through %s", kind).endsWith("5 bytes");
            }
        }
    }
}
