package io.usher.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.TreeMap;

/** An application that repeats what it was sent. The last part of a path asks for a feature of the site before it. */
final class SiteApplication implements AutoCloseable {
    private final HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 64);

    SiteApplication() throws IOException {
        server.createContext("/", SiteApplication::serve);
        server.start();
    }

    String address() {
        return "127.0.0.1:" + server.getAddress().getPort();
    }

    private static void serve(HttpExchange exchange) throws IOException {
        TreeMap<String, Object> seen = new TreeMap<>(exchange.getRequestHeaders());
        seen.remove("Connection");
        seen.remove("X-request-start");
        byte[] body = (exchange.getRequestMethod() + " " + exchange.getRequestURI() + " " + seen + " "
                        + exchange.getRequestBody().readAllBytes().length)
                .getBytes(UTF_8);
        Headers reply = exchange.getResponseHeaders();
        reply.add("Content-Type", "text/plain");
        reply.add("X-Internal", "1");
        String feature = exchange.getRequestURI().getPath().replaceAll(".*/", "");
        switch (feature) {
            case "cached" -> reply.add("X-Accel-Expires", "3600");
            case "stale" -> reply.add("X-Accel-Expires", "@1");
            case "download" -> reply.add("X-Accel-Redirect", "/protected/logo.txt");
            case "cookie" -> reply.add("Set-Cookie", "a=b; Path=/");
            case "large-header" -> reply.add("X-Large", "x".repeat(20_000));
            case "302" -> reply.add("Location", "http://app/elsewhere");
            default -> {}
        }
        boolean head = exchange.getRequestMethod().equals("HEAD");
        try (exchange) {
            exchange.sendResponseHeaders(
                    feature.matches("\\d{3}") ? Integer.parseInt(feature) : 200, head ? -1 : body.length);
            exchange.getResponseBody().write(body, 0, head ? 0 : body.length);
        }
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
