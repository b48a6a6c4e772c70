package io.usher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.util.NetUtil;
import io.usher.api.AccessControl;
import io.usher.catalog.Catalog;
import io.usher.document.Documents;
import io.usher.model.server.Address;
import io.usher.model.system.SystemDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the service requests of its own until their code is compiled. A cold JVM would miss the proxies' timeouts. */
final class WarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(WarmUp.class);
    /** A stage runs for long enough that a method which it calls once a round is compiled. */
    private static final int ROUNDS_PER_STAGE = 200;

    /** Two policies, each with and without learn. One of the four holds. */
    private static final int KINDS = 4;

    /** A round is two to four requests, so this leaves each of them far within a proxy's 10 ms. */
    private static final long QUICK_NANOS = 5_000_000;

    private static final int TIMEOUT_MILLIS = 5000;
    private static final long LAST_DATAGRAM_NANOS = 25_000_000;
    private static final String SYSTEM = """
            {"arrivals": {"type": "poisson", "rate": 200}, "jobSize": {"type": "exponential", "mean": 0.01},
             "servers": [{"id": "a", "address": "a:1"}, {"id": "b"}, {"id": "c"}], "learn": %s, "hold": %s, "policy": %s}""";
    private static final List<String> POLICIES = List.of("""
            {"type": "fpi", "basis": {"type": "round-robin"}}""", """
            {"type": "ranked", "weights": [100, 1]}""");
    private static final String DECISION = """
            {"job": {"size": 0.015}, "servers": [{"id": "a", "backlog": 0.0%d}, {"id": "b", "backlog": 0},
              {"id": "c", "count": 1, "jobs": [{"remaining": 0.0225}]}]}""";

    private static final Map<String, String> HINTS = Map.of(
            "X-Job-Class", "/a/1?b=c", "X-Job-Client", "127.0.0.1", "X-Job-Size", "0.005", "X-Usher-Wait", "later");

    private final String origin;
    private final InetSocketAddress udp;
    private final String token;
    private int round;
    private boolean cutShort;

    WarmUp(InetSocketAddress http, InetSocketAddress udp, @Nullable String token) {
        origin = "http://"
                + new Address.Tcp(NetUtil.toAddressString(reachable(http).getAddress()), http.getPort());
        this.udp = reachable(udp);
        this.token = StringUtils.stripToEmpty(token);
    }

    private static InetSocketAddress reachable(InetSocketAddress bound) {
        return bound.getAddress().isAnyLocalAddress()
                ? new InetSocketAddress(InetAddress.getLoopbackAddress(), bound.getPort())
                : bound;
    }

    /**
     * Kinds of system take turns, so that the compiler specialises on none. It ends once each has had its turn and the
     * last was quick, or at the limit.
     */
    void run(Catalog catalog, Duration limit) {
        long end = System.nanoTime() + limit.toNanos();
        boolean quick = false;
        for (int stage = 1; (stage <= KINDS || !quick) && !cutShort && end - System.nanoTime() > 0; stage++) {
            String system =
                    SYSTEM.formatted(stage % 2 == 0, stage % KINDS == 0, POLICIES.get(stage / 2 % POLICIES.size()));
            double[] ninetiethPercentile = {0};
            catalog.withScratch(
                    Documents.read(system.getBytes(UTF_8), "json", SystemDefinition.class),
                    name -> ninetiethPercentile[0] = exercise(name, end));
            quick = ninetiethPercentile[0] < QUICK_NANOS;
        }
        // What the start left behind would otherwise be copied in the first pauses under traffic.
        System.gc();
    }

    /** Returns the nanoseconds within which nine rounds in ten ended. */
    private double exercise(String name, long end) {
        long[] times = new long[ROUNDS_PER_STAGE];
        try (DatagramSocket log = new DatagramSocket()) {
            for (int i = 0; i < times.length && end - System.nanoTime() > 0; i++) {
                long start = System.nanoTime();
                round(name, log);
                times[i] = System.nanoTime() - start;
            }
            // The last datagram must find its system still there.
            LockSupport.parkNanos(LAST_DATAGRAM_NANOS);
        } catch (IOException error) {
            cutShort = true;
            LOG.warn("The warm-up was cut short: {}", error.toString());
        }
        Arrays.sort(times);
        return (double) times[times.length * 9 / 10];
    }

    private void round(String name, DatagramSocket log) throws IOException {
        String path = "/v1/systems/" + name;
        round++;
        ask(path + "/decisions", DECISION.formatted(round % 1000), Map.of());
        if (round % 8 == 0) {
            ask(path + "/jobs", "{\"id\": \"j\", \"size\": 0.01}", Map.of());
            ask(path + "/completions", "{\"id\": \"j\"}", Map.of());
        }
        ask(path + "/pick", null, round % 2 == 0 ? HINTS : Map.of());
        String status = round % 2 == 0 ? ",\"status\":\"200\",\"duration\":\"0.001\"" : "";
        byte[] line = ("<190>usher: {\"system\":\"" + name + "\",\"id\":\"" + (round - 1) + "\"" + status + "}")
                .getBytes(UTF_8);
        log.send(new DatagramPacket(line, line.length, udp));
    }

    /** @param body null for a GET */
    private void ask(String path, @Nullable String body, Map<String, String> headers) throws IOException {
        HttpURLConnection call =
                (HttpURLConnection) URI.create(origin + path).toURL().openConnection(Proxy.NO_PROXY);
        call.setReadTimeout(TIMEOUT_MILLIS);
        call.setRequestProperty("X-Request-Id", String.valueOf(round));
        call.setRequestProperty("Accept", "*/*");
        call.setRequestProperty(AccessControl.TOKEN_HEADER, token);
        headers.forEach(call::setRequestProperty);
        if (body != null) {
            call.setDoOutput(true);
            call.setRequestProperty("Content-Type", "application/json");
            call.getOutputStream().write(body.getBytes(UTF_8));
        }
        // An error without a body, as for a pick that has to wait, has no stream.
        InputStream reply = call.getResponseCode() < 400 ? call.getInputStream() : call.getErrorStream();
        if (reply != null) {
            IOUtils.consume(reply);
        }
    }
}
