package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.Usher;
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

/** The real application on a free loopback port. */
public final class RunningService extends ApiClient implements AutoCloseable {

    private final ConfigurableApplicationContext context;

    /** Gives every test that asks for one the same service, with the bundled systems. */
    public static final class Shared implements ParameterResolver {
        private static RunningService service;

        @Override
        public boolean supportsParameter(ParameterContext parameter, ExtensionContext extension) {
            return parameter.getParameter().getType() == RunningService.class;
        }

        @Override
        public synchronized Object resolveParameter(ParameterContext parameter, ExtensionContext extension) {
            if (service == null) {
                Path data = Path.of("target", "test-data");
                FileSystemUtils.deleteRecursively(data.toFile());
                service = new RunningService(data);
            }
            return service;
        }
    }

    public RunningService(Path data, String... flags) {
        this(SpringApplication.run(
                Usher.class,
                Stream.concat(
                                Stream.of(
                                        "--usher.data-dir=" + data, "--logging.level.root=error", "--usher.warm-up=0"),
                                Stream.of(flags).anyMatch(flag -> flag.startsWith("--server.port="))
                                        ? Stream.of(flags)
                                        : Stream.concat(Stream.of("--server.port=0"), Stream.of(flags)))
                        .toArray(String[]::new)));
    }

    private RunningService(ConfigurableApplicationContext context) {
        super("http://127.0.0.1:" + context.getEnvironment().getProperty("local.server.port"));
        this.context = context;
    }

    public <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    /** Reads until the value is as wanted. The limit only keeps a broken build from hanging. */
    public static <T> T await(Supplier<T> reading, Predicate<T> wanted) {
        long limit = System.nanoTime() + TimeUnit.SECONDS.toNanos(Integer.getInteger("await.seconds", 90));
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
