package io.usher.testing;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.usher.replay.Autoscaler;
import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.ServerModel;
import io.usher.replay.SimulatedBackend;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Simulated servers behind real HTTP ports, on the real clock. A request with ?ms=20 is 20 ms of work. One with ?stream
 * takes no worker, and its reply stays open.
 */
public final class TimedBackends implements AutoCloseable {
    private static final Pattern MILLIS = Pattern.compile("ms=([\\d.]+)");

    /** A server drops any further request, as when its listen queue is full. Each keeps a file open. */
    private static final int MOST_JOBS = 2048;

    private final EventLoop loop = new EventLoop();
    private final BlockingQueue<Runnable> arrivals = new LinkedBlockingQueue<>();
    private final List<HttpServer> servers = new ArrayList<>();
    private final List<SimulatedBackend> backends = new ArrayList<>();
    private final Thread thread = new Thread(this::run, "timed-backends");
    private final long start = System.nanoTime();

    /**
     * Hears of each request as it reaches a server: its path with its query, and the {@link System#nanoTime} at which
     * that server last finished a job.
     */
    public volatile BiConsumer<String, Long> onArrival = (request, lastEnd) -> {};

    public TimedBackends(List<BackendShape> shapes) throws IOException {
        this(shapes.stream().map(ServerModel::of).toArray(ServerModel[]::new));
    }

    private TimedBackends(ServerModel... models) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        for (ServerModel model : models) {
            SimulatedBackend backend = model.start(loop);
            backends.add(backend);
            AtomicLong lastEnd = new AtomicLong(start);
            HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 4096);
            server.createContext("/", exchange -> {
                exchange.getResponseHeaders()
                        .put(
                                "X-Request-Start",
                                exchange.getRequestHeaders().getOrDefault("X-Request-Start", List.of("none")));
                int bytes = exchange.getRequestBody().readAllBytes().length;
                String request = exchange.getRequestURI().toString();
                onArrival.accept(request, lastEnd.get());
                if (request.endsWith("?stream")) {
                    exchange.sendResponseHeaders(200, 0);
                    exchange.getResponseBody().write("data: open\n\n".getBytes(StandardCharsets.UTF_8));
                    exchange.getResponseBody().flush();
                    return;
                }
                Matcher millis = MILLIS.matcher(request);
                double work = millis.find() ? Double.parseDouble(millis.group(1)) / 1000 : 0;
                arrivals.add(() -> {
                    if (backend.count() >= MOST_JOBS) {
                        exchange.close();
                        return;
                    }
                    backend.send(work, () -> {
                        lastEnd.set(System.nanoTime());
                        reply(exchange, bytes);
                    });
                });
            });
            server.start();
            servers.add(server);
        }
        thread.setDaemon(true);
        thread.start();
    }

    public static TimedBackends of(List<ServerModel> models) throws IOException {
        return new TimedBackends(models.toArray(ServerModel[]::new));
    }

    /** @see Autoscaler#start */
    public void autoscale(Autoscaler autoscaler, double seconds, IntConsumer list) {
        arrivals.add(() ->
                autoscaler.start(loop, seconds, server -> backends.get(server).count(), list));
    }

    public List<String> addresses() {
        return servers.stream()
                .map(server -> "127.0.0.1:" + server.getAddress().getPort())
                .toList();
    }

    /** The reply has no body, so that it leaves in one piece. A header tells how long the request's body was. */
    private static void reply(HttpExchange exchange, int bytes) {
        try (exchange) {
            exchange.getResponseHeaders().add("X-Received", String.valueOf(bytes));
            exchange.sendResponseHeaders(200, -1);
        } catch (IOException clientGone) {
            return;
        }
    }

    private double now() {
        return (System.nanoTime() - start) / 1e9;
    }

    private void run() {
        try {
            while (true) {
                Runnable arrival =
                        arrivals.poll((long) (1e9 * Math.min(1, loop.nextDue() - now())), TimeUnit.NANOSECONDS);
                loop.runUntil(now());
                if (arrival != null) {
                    arrival.run();
                }
            }
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        thread.interrupt();
        servers.forEach(server -> server.stop(0));
    }
}
