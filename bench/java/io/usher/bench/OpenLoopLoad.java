package io.usher.bench;

import io.usher.replay.ProxyRequest;
import io.usher.testing.ApiClient;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Sends the same requests to several proxies side by side, whatever their replies. Where an arm has several,
 * each request takes one at random.
 */
final class OpenLoopLoad {
    private static final String OK = "HTTP/1.1 200";
    private static final int TIMEOUT_MILLIS = 120_000;

    /**
     * Each proxy runs this far behind the one before it. Otherwise the quickest meets cores that the others keep busy,
     * which decides how evenly a server's processes accept its requests.
     */
    static final long STAGGER_NANOS = 5_000_000;

    private OpenLoopLoad() {}

    static String method(String route) {
        return route.contains(" ") ? route.substring(0, route.indexOf(' ')) : "GET";
    }

    static String path(String route) {
        return route.substring(route.indexOf(' ') + 1).replaceAll("[^\\w/.:-]", "_");
    }

    /** Each request has a plain socket of its own, since a full client takes the cores from what is measured. */
    private static Socket send(ApiClient proxy, String method, String target) throws IOException {
        URI address = URI.create(proxy.url());
        Socket socket = new Socket(address.getHost(), address.getPort());
        socket.setSoTimeout(TIMEOUT_MILLIS);
        socket.getOutputStream()
                .write((method + " " + target + " HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")
                        .getBytes(StandardCharsets.US_ASCII));
        return socket;
    }

    /** The milliseconds from when a request was due to the end of its reply, or NaN if it fails. */
    private static double fetch(ApiClient proxy, String method, String target, long due) {
        Timing.sleepUntil(due);
        try (Socket socket = send(proxy, method, target)) {
            String status = new String(socket.getInputStream().readNBytes(OK.length()), StandardCharsets.US_ASCII);
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
            return status.equals(OK) ? (System.nanoTime() - due) / 1e6 : Double.NaN;
        } catch (IOException failure) {
            return Double.NaN;
        }
    }

    /** Opens an event stream, and closes it after this many seconds. It is not measured. */
    private static void listen(ApiClient proxy, String path, double seconds) {
        try {
            Socket socket = send(proxy, "GET", path + "?stream");
            Timing.sleepUntil(System.nanoTime() + (long) (1e9 * seconds));
            socket.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    /**
     * The latencies in milliseconds of the requests after the warm-up, by proxy and in rising order. Each counts from
     * when its request was due, and is NaN for a failure.
     */
    static List<double[]> run(List<ProxyRequest> requests, double warmUp, List<DemoArm> proxies) {
        Random spread = new Random(1);
        List<List<CompletableFuture<Double>>> replies = proxies.stream()
                .<List<CompletableFuture<Double>>>map(proxy -> new ArrayList<>())
                .toList();
        ExecutorService clients = Executors.newCachedThreadPool();
        long start = System.nanoTime();
        for (ProxyRequest request : requests) {
            long due = start + (long) (1e9 * request.time());
            String route = request.job().jobClass();
            String target = String.format(Locale.ROOT, "%s?ms=%.3f&due=%d", path(route), 1000 * request.work(), due);
            Timing.sleepUntil(due);
            int balancer = spread.nextInt(Integer.MAX_VALUE);
            for (int arm = 0; arm < proxies.size(); arm++) {
                ApiClient client = proxies.get(arm)
                        .clients
                        .get(balancer % proxies.get(arm).clients.size());
                if (!request.takesWorker()) {
                    clients.execute(() -> listen(client, path(route), request.work()));
                    continue;
                }
                long own = due + arm * STAGGER_NANOS;
                CompletableFuture<Double> latency =
                        CompletableFuture.supplyAsync(() -> fetch(client, method(route), target, own), clients);
                if (request.time() >= warmUp) {
                    replies.get(arm).add(latency);
                }
            }
        }
        clients.shutdown();
        return replies.stream()
                .map(arm -> arm.stream()
                        .mapToDouble(CompletableFuture::join)
                        .sorted()
                        .toArray())
                .toList();
    }
}
