package io.usher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.api.Access;
import io.usher.catalog.Catalog;
import io.usher.document.Documents;
import io.usher.model.SystemDefinition;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the service requests of its own until their code is compiled. A cold JVM would miss the proxies' timeouts. */
final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    private static final int ENOUGH_ROUNDS = 6000;
    private static final String SYSTEM = """
            {"arrivals": {"type": "poisson", "rate": 2}, "jobSize": {"type": "exponential", "mean": 1}, "learn": true,
             "servers": [{"id": "a", "address": "a:1"}, {"id": "b", "address": "b:1"}, {"id": "c", "address": "c:1"}],
             "policy": {"type": "fpi", "basis": {"type": "round-robin"}}}""";
    private static final String DECISION = """
            {"job": {"size": 1.5}, "servers": [{"id": "a", "backlog": 0.%d}, {"id": "b", "backlog": 0},
              {"id": "c", "count": 1, "jobs": [{"remaining": 2.25}]}]}""";

    private final InetSocketAddress http;
    private final InetSocketAddress udp;
    private final String headers;

    WarmUp(InetSocketAddress http, InetSocketAddress udp, @Nullable String token) {
        this.http = reachable(http);
        this.udp = reachable(udp);
        headers = "Host: localhost\r\n" + (token == null ? "" : Access.TOKEN_HEADER + ": " + token.strip() + "\r\n");
    }

    private static InetSocketAddress reachable(InetSocketAddress bound) {
        return bound.getAddress().isAnyLocalAddress()
                ? new InetSocketAddress(InetAddress.getLoopbackAddress(), bound.getPort())
                : bound;
    }

    void run(Catalog catalog, Duration limit) {
        long end = System.nanoTime() + limit.toNanos();
        catalog.withScratch(Documents.read(SYSTEM.getBytes(UTF_8), "json", SystemDefinition.class), name -> {
            try (DatagramSocket log = new DatagramSocket()) {
                for (int round = 0; round < ENOUGH_ROUNDS && end - System.nanoTime() > 0; round++) {
                    round(name, round, log);
                }
                // The last datagrams must find their system still there.
                LockSupport.parkNanos(50_000_000);
            } catch (IOException error) {
                LOG.warn("The warm-up stopped early: {}", error.toString());
            }
        });
        // What the start left behind would otherwise be copied in the first pauses under traffic.
        System.gc();
    }

    private void round(String name, int round, DatagramSocket log) throws IOException {
        String path = "/v1/systems/" + name;
        StringBuilder requests = new StringBuilder(post(path + "/decisions", DECISION.formatted(round)));
        if (round % 4 == 0) {
            requests.append(post(path + "/jobs", "{\"id\": \"j" + round + "\", \"size\": 1}"))
                    .append(post(path + "/completions", "{\"id\": \"j" + round + "\"}"));
        }
        requests.append(pick(path, "p" + round, "")).append(pick(path, "q" + round, "Connection: close\r\n"));
        try (Socket socket = new Socket(http.getAddress(), http.getPort())) {
            socket.setSoTimeout(5000);
            socket.getOutputStream().write(requests.toString().getBytes(UTF_8));
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
            // Leaves no closed connection waiting in the kernel.
            socket.setSoLinger(true, 0);
        }
        for (String id : List.of("p" + round, "q" + round)) {
            byte[] line = ("<190>usher: {\"system\":\"" + name + "\",\"id\":\"" + id
                            + "\",\"status\":\"200\",\"duration\":\"0.001\"}")
                    .getBytes(UTF_8);
            log.send(new DatagramPacket(line, line.length, udp));
        }
    }

    private String post(String path, String body) {
        return "POST " + path + " HTTP/1.1\r\n" + headers + "Content-Type: application/json\r\nContent-Length: "
                + body.length() + "\r\n\r\n" + body;
    }

    private String pick(String path, String id, String more) {
        return "GET " + path + "/pick HTTP/1.1\r\n" + headers + "X-Request-Id: " + id
                + "\r\nX-Job-Class: /a/1?b\r\nX-Job-Size: 5\r\n" + more + "\r\n";
    }
}
