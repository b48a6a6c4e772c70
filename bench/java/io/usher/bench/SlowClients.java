package io.usher.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.usher.Usher;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.springframework.util.FileSystemUtils;

/**
 * The demo's Gunicorn farm, where 3% of the requests are slow uploads or slow downloads. Only the others are measured.
 * <pre>bench/run slowclients uploads|downloads [SECONDS]</pre>
 */
public final class SlowClients {
    private static final double SHARE = 0.03;

    /** A slow client moves a megabyte in this many steps, over two seconds. */
    private static final int STEPS = 20;

    private static final int STEP_BYTES = 50_000;
    private static final long STEP_MILLIS = 100;

    private SlowClients() {}

    public static void main(String[] arguments) throws IOException {
        if (arguments.length == 0 || !arguments[0].matches("uploads|downloads")) {
            Timing.print("Usage: bench/run slowclients uploads|downloads [SECONDS]. It needs nginx and Gunicorn.");
            System.exit(2);
        }
        boolean uploads = arguments[0].equals("uploads");
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 150;
        DemoFarm farm = DemoFarm.named("gunicorn");
        Random random = new Random(Long.getLong("seed", 1));
        Map<Boolean, List<ProxyRequest>> slow = farm.traffic().apply(random, seconds).stream()
                .collect(Collectors.partitioningBy(request -> random.nextDouble() < SHARE));
        Path folder = ChildProcess.openToAll(Files.createTempDirectory("usher-slow"));
        int relay = ExternalTools.freePort();
        List<DemoArm> arms = new ArrayList<>();
        ScheduledExecutorService clients = Executors.newScheduledThreadPool(64);
        AtomicInteger failed = new AtomicInteger();
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.relays.relay.listen=" + relay)) {
            arms.add(new DemoArm("nginx least_conn", farm, folder).leastConn());
            arms.add(new DemoArm("The inner server", farm, folder).innerServer(usher, "inner"));
            arms.add(new DemoArm("The relay", farm, folder).relay(usher, "relay", relay));
            for (ProxyRequest request : slow.get(true)) {
                for (DemoArm arm : arms) {
                    clients.schedule(
                            () -> failed.addAndGet(slowly(arm, request, uploads) ? 0 : 1),
                            (long) (1000 * request.time()),
                            TimeUnit.MILLISECONDS);
                }
            }
            Demo.compare(farm, slow.get(false), seconds, arms);
            Timing.print(
                    "  Beside them ran %d slow %s for each, and %d failed.",
                    slow.get(true).size(), arguments[0], failed.get());
        } finally {
            clients.shutdownNow();
            arms.forEach(DemoArm::close);
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    /** Tells whether it was served. Its small buffers keep the system from taking the bytes in its place. */
    private static boolean slowly(DemoArm arm, ProxyRequest request, boolean upload) {
        int bytes = STEPS * STEP_BYTES;
        String line = (upload ? "POST /upload?" : "GET /download?bytes=" + bytes + "&") + "ms=" + 1000 * request.work();
        try (Socket socket = new Socket()) {
            socket.setReceiveBufferSize(8192);
            socket.connect(new InetSocketAddress(
                    "127.0.0.1", URI.create(arm.clients.get(0).url()).getPort()));
            socket.getOutputStream()
                    .write((line + " HTTP/1.0\r\nContent-Length: " + (upload ? bytes : 0) + "\r\n\r\n")
                            .getBytes(US_ASCII));
            long received = 0;
            for (int step = 0; step < STEPS; step++) {
                Timing.sleepUntil(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(STEP_MILLIS));
                if (upload) {
                    socket.getOutputStream().write(new byte[STEP_BYTES]);
                } else {
                    received += socket.getInputStream().readNBytes(STEP_BYTES).length;
                }
            }
            String rest = new String(socket.getInputStream().readAllBytes(), US_ASCII);
            return upload ? rest.startsWith("HTTP/1.1 200") : received == bytes;
        } catch (IOException failure) {
            return false;
        }
    }
}
