package io.usher.shipping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import io.usher.document.JacksonMappers;
import io.usher.model.system.DiscoverySettings;
import io.usher.model.system.SystemDefinition;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

class HelmChartTest {
    private static final Helm CHART = new Helm(Path.of("helm"));

    @TempDir
    Path folder;

    private List<JsonNode> render(String values) throws IOException {
        String manifests = CHART.template()
                .withName("shop")
                .withValuesFile(Files.writeString(folder.resolve("values.yaml"), values))
                .call();
        return Stream.of(manifests.split("(?m)^---$"))
                .filter(part -> part.contains("kind:"))
                .map(JacksonMappers.YAML::readTree)
                .toList();
    }

    private static JsonNode first(List<JsonNode> manifests, String kind) {
        return manifests.stream()
                .filter(manifest -> manifest.path("kind").asString().equals(kind))
                .findFirst()
                .orElseThrow();
    }

    @Test
    void itPassesTheLinter() {
        assertThat(CHART.lint().strict().call().isFailed()).isFalse();
    }

    @Test
    void statelessReplicasAgreeAndAreLockedDown() throws IOException {
        List<JsonNode> manifests = render("""
                systems: {web: {arrivals: {type: poisson, rate: 0.0000001}, jobSize: 1000000, servers: [{id: "no"}]}}
                token: {secret: usher}
                autoscaling: {enabled: true}
                serviceMonitor: {enabled: true}""");
        assertThat(manifests)
                .extracting(manifest -> manifest.path("kind").asString())
                .contains("Service", "HorizontalPodAutoscaler", "PodDisruptionBudget", "ServiceMonitor");
        assertThat(TestSystem.definition(
                                "%s",
                                first(manifests, "ConfigMap")
                                        .at("/data/web.json")
                                        .asString())
                        .server(0)
                        .id())
                .isEqualTo("no");
        JsonNode deployment = first(manifests, "Deployment").path("spec");
        assertThat(deployment.has("replicas")).isFalse();
        assertThat(manifests.toString()).contains("\"protocol\":\"UDP\",\"port\":8080");
        JsonNode usher = deployment.at("/template/spec/containers/0");
        assertThat(usher.path("args").toString())
                .contains("--usher.read-only=true", "--usher.systems-dir=/systems", "--server.address=0.0.0.0");
        assertThat(usher.at("/env/1/valueFrom/secretKeyRef/name").asString()).isEqualTo("usher");
        assertThat(usher.at("/securityContext/readOnlyRootFilesystem").asBoolean())
                .isTrue();
        assertThat(usher.propertyNames()).contains("readinessProbe", "livenessProbe", "resources");
    }

    @Test
    void asARelayItServesTheDiscoveredSystemWithTheSettingsThatTheChartGives() throws IOException {
        List<JsonNode> manifests = render(
                "{relay: {enabled: true}, discovery: {system: my_web.v2, dns: web.shop.svc.cluster.local, port: 80}}");
        JsonNode usher = first(manifests, "Deployment").at("/spec/template/spec/containers/0");
        assertThat(usher.at("/ports/0/containerPort").asInt()).isEqualTo(8000);
        assertThat(first(manifests, "Service").at("/spec/ports")).hasSize(1);
        assertThat(usher.path("args").toString()).contains("--server.address=127.0.0.1");
        int port = ExternalTools.freePort();
        String[] settings = usher.path("args")
                .valueStream()
                .map(flag -> flag.asString().replace("0.0.0.0:8000", "127.0.0.1:" + port))
                .filter(flag -> flag.startsWith("--usher.relays"))
                .toArray(String[]::new);
        try (RunningService service = new RunningService(folder.resolve("data"), settings)) {
            assertThat(service.get("/actuator/health/readiness").status())
                    .as("it has no servers yet")
                    .isEqualTo(503);
            assertThat(service.get("/actuator/prometheus").text())
                    .contains("usher_relay_connections{system=\"my_web.v2\"}");
        }
    }

    @Test
    void asASidecarItStaysOnLoopbackAndTheServiceLeadsToTheBalancer() throws IOException {
        String config = Files.readString(Path.of("examples/proxies/nginx.conf"));
        List<JsonNode> manifests = render(
                JacksonMappers.YAML.writeValueAsString(Map.of("balancer", Map.of("enabled", true, "config", config))));
        assertThat(first(manifests, "ConfigMap").at("/data/config").asString()).isEqualTo(config);
        JsonNode containers = first(manifests, "Deployment").at("/spec/template/spec/containers");
        assertThat(containers.at("/0/args/0").asString()).isEqualTo("--server.address=127.0.0.1");
        assertThat(containers.path(0).propertyNames())
                .doesNotContain("readinessProbe", "livenessProbe", "startupProbe");
        assertThat(containers.at("/1/ports/0/name"))
                .isEqualTo(first(manifests, "Service").at("/spec/ports/0/targetPort"));
    }

    @Test
    void theTokenStandsInNoConfigMapAndReachesEveryFileOfTheBalancer() throws IOException {
        List<JsonNode> manifests = render("""
      token: {secret: usher}
      redis: {secret: redis}
      discovery: {dns: web.shop.svc.cluster.local, port: 8000}
      balancer: {enabled: true, config: "token __TOKEN__", files: {usher.lua: "-- s3cret __TOKEN__"}}""");
        assertThat(first(manifests, "ConfigMap").toString()).doesNotContain("s3cret", "TOKEN");
        assertThat(manifests)
                .filteredOn(manifest -> manifest.path("kind").asString().equals("ConfigMap"))
                .hasSize(1);
        SystemDefinition web = TestSystem.definition(
                "%s", first(manifests, "ConfigMap").at("/data/web.json").asString());
        assertThat(web.discover()).isEqualTo(new DiscoverySettings("web.shop.svc.cluster.local", 8000, null, null));
        assertThat(web.hold()).isNotNull();
        JsonNode pod = first(manifests, "Deployment").at("/spec/template/spec");
        assertThat(pod.at("/containers/0/env/2").toString()).contains("USHER_REDIS", "secretKeyRef");

        Path templates = Files.createDirectory(folder.resolve("in"));
        Path files = Files.createDirectory(folder.resolve("out"));
        for (Map.Entry<String, JsonNode> file :
                first(manifests, "Secret").path("stringData").properties()) {
            Files.writeString(templates.resolve(file.getKey()), file.getValue().asString());
        }
        ProcessBuilder init = new ProcessBuilder(
                "sh",
                "-ec",
                pod.at("/initContainers/0/command/2")
                        .asString()
                        .replace("/templates", templates.toString())
                        .replace("/etc/balancer", files.toString()));
        init.environment().put("USHER_TOKEN", "a/b+c=\n");
        assertThat(init.start().onExit().join().exitValue()).isZero();
        assertThat(files.resolve("config")).hasContent("token a/b+c=");
        assertThat(files.resolve("usher.lua")).hasContent("-- s3cret a/b+c=");
    }

    @Test
    void aSidecarThatCrashesIsStartedAgainWithoutItsContainerEnding() throws IOException {
        String script = first(render("balancer: {enabled: true, config: x}"), "Deployment")
                .at("/spec/template/spec/containers/0/command/2")
                .asString();
        Path starts = Files.createFile(folder.resolve("starts"));
        Process container = new ProcessBuilder(
                        "sh", "-c", "java() { echo \"$@\" >>starts; return 1; }; " + script, "usher", "--flag")
                .directory(folder.toFile())
                .start();
        try {
            RunningService.await(() -> Assertions.linesOf(starts), lines -> lines.size() == 2);
            assertThat(Assertions.linesOf(starts)).allMatch(line -> line.endsWith("usher.jar --flag"));
            assertThat(container.isAlive()).isTrue();
        } finally {
            container.destroy();
        }
        assertThat(container.onExit().join().isAlive()).isFalse();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "replica: 3|replica",
                "replicas: 0|replicas",
                "redis: {url: 'redis://:pw@r:6379'}|url",
                "relay: {enabled: true}|discovery.dns",
                "balancer: {enabled: true}|balancer.config"
            })
    void badValuesAreRefused(String values, String cause) {
        assertThatThrownBy(() -> render(values)).hasMessageContaining(cause);
    }
}
