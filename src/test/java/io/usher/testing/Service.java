package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.Usher;
import io.usher.document.Mappers;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.springframework.boot.SpringApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/** The real application on a free loopback port. */
public final class Service implements AutoCloseable {
    private static final HttpClient CLIENT =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final ConfigurableApplicationContext context;

    public record Reply(int status, String text, HttpResponse<String> response) {
        public JsonNode json() {
            return Mappers.JSON.readTree(text);
        }

        public String header(String name) {
            return response.headers().firstValue(name).orElse(null);
        }
    }

    /** Gives every test that asks for one the same service, with the bundled systems. */
    public static final class Shared implements ParameterResolver {
        private static Service service;

        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext extension) {
            return parameter.getParameter().getType() == Service.class;
        }

        @Override
        public Object resolveParameter(ParameterContext parameter, ExtensionContext extension) {
            if (service == null) {
                Path data = Path.of("target", "test-data");
                FileSystemUtils.deleteRecursively(data.toFile());
                service = new Service(data);
            }
            return service;
        }
    }

    public Service(Path data, String... flags) {
        Stream<String> fixed = Stream.of("--server.port=0", "--usher.data-dir=" + data, "--logging.level.root=error");
        context = SpringApplication.run(
                Usher.class, Stream.concat(fixed, Stream.of(flags)).toArray(String[]::new));
    }

    public String url() {
        return "http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port");
    }

    public Reply get(String path, String... headers) {
        return send("GET", path, "", headers);
    }

    public Reply put(String system, String body, String... headers) {
        return send("PUT", "/v1/systems/" + system, body, headers);
    }

    public Reply decide(String system, String body) {
        return send("POST", "/v1/systems/" + system + "/decisions", body);
    }

    public Reply send(String method, String path, String body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + path))
                .method(method, HttpRequest.BodyPublishers.ofString(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        HttpResponse<String> response = CLIENT.sendAsync(request.build(), HttpResponse.BodyHandlers.ofString())
                .join();
        return new Reply(response.statusCode(), response.body(), response);
    }

    /** Reads until the value is as wanted. The limit only keeps a broken build from hanging. */
    public static <T> T await(Supplier<T> reading, Predicate<T> wanted) {
        long limit = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
        T value = reading.get();
        while (!wanted.test(value)) {
            assertThat(System.nanoTime() - limit).as("waiting, at %s", value).isNegative();
            LockSupport.parkNanos(10_000_000);
            value = reading.get();
        }
        return value;
    }

    @Override
    public void close() {
        context.close();
    }
}
