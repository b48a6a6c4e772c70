package io.usher.testing;

import io.usher.document.JacksonMappers;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import tools.jackson.databind.JsonNode;

/** Requests to one server. */
public class ApiClient {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final String url;

    public record Reply(int status, String text, HttpResponse<String> response) {
        public JsonNode json() {
            return JacksonMappers.JSON.readTree(text);
        }

        public String header(String name) {
            return response.headers().firstValue(name).orElse(null);
        }
    }

    public ApiClient(String url) {
        this.url = url;
    }

    public String url() {
        return url;
    }

    public Reply get(String path, String... headers) {
        return send("GET", path, "", headers);
    }

    /** The value of one series, such as {@code usher_held_jobs{system="web"}}. */
    public double metric(String series) {
        return get("/actuator/prometheus")
                .text()
                .lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findFirst()
                .orElse(Double.NaN);
    }

    public Reply put(String system, String body, String... headers) {
        return send("PUT", "/v1/systems/" + system, body, headers);
    }

    public Reply decide(String system, String body) {
        return post(system + "/decisions", body);
    }

    /** To a route under /v1/systems. */
    public Reply post(String route, String body, String... headers) {
        return send("POST", "/v1/systems/" + route, body, headers);
    }

    public Reply send(String method, String path, String body, String... headers) {
        return start(method, path, body, headers).join();
    }

    public CompletableFuture<Reply> start(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url + path))
                .timeout(Duration.ofMinutes(2))
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .thenApply(response -> new Reply(response.statusCode(), response.body(), response));
    }
}
