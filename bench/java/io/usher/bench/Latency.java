package io.usher.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.Usher;
import io.usher.testing.ChildProcess;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;

/** The 99th percentile at 1,000 requests a second, from the moment of readiness, and while costly work runs beside. */
public final class Latency {
    private static final int CONNECTIONS = 16;
    private static final int RATE = 1000;

    private Latency() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("usher-bench");
        Files.writeString(Files.createDirectory(folder.resolve("systems")).resolve("bench.yaml"), Http.SYSTEM);
        // The client's own code must be compiled before it measures.
        try (ChildProcess nginx =
                ChildProcess.nginx(folder, "keepalive_requests 1000000; server { listen PORT; return 200; }")) {
            load(nginx, 2);
            report("nginx's fixed reply", load(nginx, 2));
        }
        try (ChildProcess usher =
                ChildProcess.java(folder, Usher.class, "--usher.systems-dir=systems", "--usher.put-wait=0")) {
            report("the first second", load(usher, 1));
            report("the next five", load(usher, 5));
            usher.client()
                    .put(
                            "box",
                            "observe: counts\narrivals: {type: poisson, rate: 6.8}\njobSize: 1\nservers: [{id: a, speed: 4}, {id: b, speed: 2}, {id: c}]");
            report("while tables are built", load(usher, 4));
            usher.client().send("POST", "/v1/simulations", "system: bench\njobs: 10000000");
            report("while a simulation runs", load(usher, 5));
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void report(String phase, double[] sorted) {
        Timing.print(
                "%-26s median %5.2f ms, p99 %5.2f ms, longest %5.1f ms",
                phase, sorted[sorted.length / 2], sorted[(int) (0.99 * sorted.length)], sorted[sorted.length - 1]);
    }

    /** Open loop: a latency counts from when its request was due. */
    private static double[] load(ChildProcess server, int seconds) {
        long start = System.nanoTime() + 20_000_000;
        return IntStream.range(0, CONNECTIONS)
                .mapToObj(connection -> CompletableFuture.supplyAsync(
                        () -> converse(server.port(), start, connection, seconds), task -> new Thread(task).start()))
                .toList()
                .stream()
                .flatMapToDouble(latencies -> Arrays.stream(latencies.join()))
                .sorted()
                .toArray();
    }

    /** Decisions and picks in turn, each pick with its completion. */
    private static double[] converse(int port, long start, int connection, int seconds) {
        double[] latencies = new double[seconds * RATE / CONNECTIONS];
        byte[] reply = new byte[8192];
        try (Socket socket = new Socket("127.0.0.1", port);
                DatagramSocket log = new DatagramSocket()) {
            for (int i = 0; i < latencies.length; i++) {
                long due = start + (i * CONNECTIONS + connection) * (1_000_000_000L / RATE);
                boolean pick = (i + connection) % 2 == 0;
                byte[] request = (pick
                                ? "GET /v1/systems/bench/pick HTTP/1.1\r\nHost: localhost\r\nX-Request-Id: " + due
                                        + "\r\n\r\n"
                                : "POST /v1/systems/bench/decisions HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\nContent-Length: "
                                        + Http.DECISION.length() + "\r\n\r\n" + Http.DECISION)
                        .getBytes(UTF_8);
                Timing.sleepUntil(due);
                socket.getOutputStream().write(request);
                // Each reply is written at once, and so comes whole over loopback.
                if (!new String(reply, 0, socket.getInputStream().read(reply), UTF_8).startsWith("HTTP/1.1 200")) {
                    throw new IllegalStateException(new String(reply, UTF_8));
                }
                latencies[i] = (System.nanoTime() - due) / 1e6;
                if (pick) {
                    byte[] line = ("{\"system\":\"bench\",\"id\":\"" + due + "\"}").getBytes(UTF_8);
                    log.send(new DatagramPacket(line, line.length, socket.getRemoteSocketAddress()));
                }
            }
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
        return latencies;
    }
}
