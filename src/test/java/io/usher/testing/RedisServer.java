package io.usher.testing;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;

/**
 * A real Redis on a port that stays the same across restarts: in a container where an engine runs, and otherwise the
 * machine's redis-server.
 */
public final class RedisServer implements AutoCloseable {
    public static final String PASSWORD = "hunter2-of-redis";

    private final Path folder;
    private final int port = ExternalTools.freePort();
    private GenericContainer<?> container;
    private ChildProcess process;

    public RedisServer(Path folder) throws IOException {
        this.folder = folder;
        start();
    }

    public String url() {
        return "redis://:" + PASSWORD + "@127.0.0.1:" + port;
    }

    public void start() throws IOException {
        if (DockerClientFactory.instance().isDockerAvailable()) {
            container = new GenericContainer<>("redis:7")
                    .withCommand("--requirepass", PASSWORD, "--save", "")
                    .withExposedPorts(6379);
            container.setPortBindings(List.of("127.0.0.1:" + port + ":6379"));
            container.start();
        } else {
            process = ChildProcess.of(
                    folder,
                    port,
                    ExternalTools.require("redis-server").toString(),
                    "--bind",
                    "127.0.0.1",
                    "--port",
                    String.valueOf(port),
                    "--requirepass",
                    PASSWORD,
                    "--save",
                    "");
        }
    }

    public void freeze(boolean frozen) throws IOException {
        if (container == null) {
            process.signal(frozen ? "STOP" : "CONT");
        } else if (frozen) {
            container
                    .getDockerClient()
                    .pauseContainerCmd(container.getContainerId())
                    .exec();
        } else {
            container
                    .getDockerClient()
                    .unpauseContainerCmd(container.getContainerId())
                    .exec();
        }
    }

    /** Kills it. */
    @Override
    public void close() {
        if (container == null) {
            process.close();
        } else {
            container.stop();
        }
    }
}
