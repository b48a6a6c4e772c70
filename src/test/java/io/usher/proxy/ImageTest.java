package io.usher.proxy;

import io.usher.testing.ApiClient;
import io.usher.testing.RunningService;
import io.usher.testing.TestConfig;
import io.usher.testing.TestSystem;
import java.io.File;
import java.nio.file.Path;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.testcontainers.DockerClientFactory;
import org.testcontainers.containers.GenericContainer;
import org.testcontainers.containers.wait.strategy.Wait;
import org.testcontainers.images.builder.ImageFromDockerfile;
import org.testcontainers.images.builder.Transferable;

/** The image behind nginx, with the backends in nginx's network as in docker-compose.yml. */
class ImageTest {
    private static final String SYSTEM = "learn: true\npolicy: {type: jsq}\nservers: "
            + IntStream.range(0, 3)
                    .mapToObj(i -> "{id: s" + i + ", address: '127.0.0.1:900" + i + "'}")
                    .toList();

    @Test
    void theImageServesNginx() {
        if (!DockerClientFactory.instance().isDockerAvailable()) {
            System.err.println("Skipped: there is no container engine");
            Assumptions.abort("there is no container engine");
        }
        String config = new TestConfig("web", TestSystem.definition("%s", SYSTEM))
                .token("s3cret")
                .on("8000")
                .write(ProxyConfigTemplate.Target.NGINX);
        try (GenericContainer<?> nginx = new GenericContainer<>("nginx:1.27");
                GenericContainer<?> backends = new GenericContainer<>("eclipse-temurin:17-jdk");
                GenericContainer<?> usher = new GenericContainer<>(new ImageFromDockerfile()
                        .withDockerfile(Path.of("Dockerfile").toAbsolutePath()))) {
            nginx.withCopyToContainer(Transferable.of(config), "/usher.conf")
                    .withCommand("nginx", "-p", "/tmp", "-c", "/usher.conf")
                    .withExposedPorts(8000, 8080)
                    .waitingFor(Wait.forListeningPorts(8000))
                    .start();
            String network = "container:" + nginx.getContainerId();
            backends.withNetworkMode(network)
                    .withCopyToContainer(
                            Transferable.of(Assertions.contentOf(new File("examples/demo/Backend.java"))),
                            "/Backend.java")
                    .withCommand("sh", "-c", "for port in 9000 9001 9002; do java /Backend.java $port & done; wait")
                    .waitingFor(Wait.forLogMessage(".*Listening.*", 3))
                    .start();
            usher.withNetworkMode(network)
                    .withEnv("USHER_TOKEN", "s3cret")
                    .waitingFor(Wait.forLogMessage(".*Started Usher.*", 1))
                    .start();

            IntFunction<ApiClient> client =
                    port -> new ApiClient("http://" + nginx.getHost() + ":" + nginx.getMappedPort(port));
            SidecarChecks checks =
                    new SidecarChecks(client.apply(8000), client.apply(8080), "web", "X-Usher-Token", "s3cret");
            RunningService.await(
                    () -> checks.usher().get("/actuator/health/readiness").status(), status -> status == 200);
            checks.usher().put("web", SYSTEM, checks.credentials());
            checks.followsUsherAndReportsBack();
            usher.stop();
            checks.everyRequestSucceeds();
        }
    }
}
