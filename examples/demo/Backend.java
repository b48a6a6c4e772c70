package demo;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A server with one worker. A request with ?ms=20 takes it 20 ms over its speed, and one with ?status=500 fails.
 *
 * <pre>java examples/demo/Backend.java PORT [SPEED [HOST]]</pre>
 */
public final class Backend implements AutoCloseable {
    private static final int LONGEST_MILLIS = 10_000;
    private static final Pattern MILLIS = Pattern.compile("\\bms=(\\d+(\\.\\d+)?)");
    private static final Pattern STATUS = Pattern.compile("\\bstatus=([2-5]\\d\\d)\\b");

    private final HttpServer server;
    private final ExecutorService worker = Executors.newSingleThreadExecutor();
    private final AtomicInteger requests = new AtomicInteger();
    private final double speed;

    public Backend(String host, int port, double speed) throws IOException {
        System.setProperty("sun.net.httpserver.nodelay", "true");
        this.speed = speed;
        server = HttpServer.create(new InetSocketAddress(host, port), 4096);
        server.createContext("/", this::serve);
        server.setExecutor(worker);
        server.start();
    }

    public static void main(String[] arguments) throws IOException {
        if (arguments.length == 0) {
            System.err.println("Usage: java examples/demo/Backend.java PORT [SPEED [HOST]]");
            System.exit(2);
        }
        Backend backend = new Backend(
                arguments.length > 2 ? arguments[2] : "127.0.0.1",
                Integer.parseInt(arguments[0]),
                arguments.length > 1 ? Double.parseDouble(arguments[1]) : 1);
        System.out.println("Listening on port " + backend.port());
    }

    private void serve(HttpExchange exchange) throws IOException {
        requests.incrementAndGet();
        String query = String.valueOf(exchange.getRequestURI().getRawQuery());
        Matcher millis = MILLIS.matcher(query);
        long end = System.nanoTime()
                + (millis.find()
                        ? (long) (1e6 * Math.min(LONGEST_MILLIS, Double.parseDouble(millis.group(1))) / speed)
                        : 0);
        int length = exchange.getRequestBody().readAllBytes().length;
        while (end - System.nanoTime() > 0) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
        Matcher status = STATUS.matcher(query);
        byte[] body = (exchange.getRequestMethod() + " of " + length + " bytes on port " + port() + "\n")
                .getBytes(StandardCharsets.UTF_8);
        exchange.sendResponseHeaders(status.find() ? Integer.parseInt(status.group(1)) : 200, body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    public int port() {
        return server.getAddress().getPort();
    }

    public int requests() {
        return requests.get();
    }

    @Override
    public void close() {
        server.stop(0);
        worker.shutdownNow();
    }
}
