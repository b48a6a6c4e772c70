package io.usher.shipping;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.marcnuri.helm.Helm;
import io.usher.document.JacksonMappers;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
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
        JsonNode usher = deployment.at("/template/spec/containers/0");
        assertThat(usher.path("args").toString())
                .contains("--usher.read-only=true", "--usher.systems-dir=/systems", "--server.address=0.0.0.0");
        assertThat(usher.at("/env/1/valueFrom/secretKeyRef/name").asString()).isEqualTo("usher");
        assertThat(usher.at("/securityContext/readOnlyRootFilesystem").asBoolean())
                .isTrue();
        assertThat(usher.propertyNames()).contains("readinessProbe", "livenessProbe", "resources");
    }

    @Test
    void asASidecarItStaysOnLoopbackAndTheServiceLeadsToTheBalancer() throws IOException {
        String config = Files.readString(Path.of("examples/proxies/nginx.conf"));
        List<JsonNode> manifests = render(
                JacksonMappers.YAML.writeValueAsString(Map.of("balancer", Map.of("enabled", true, "config", config))));
        assertThat(first(manifests, "ConfigMap").at("/data/config").asString()).isEqualTo(config);
        JsonNode containers = first(manifests, "Deployment").at("/spec/template/spec/containers");
        assertThat(containers.at("/0/args/0").asString()).isEqualTo("--server.address=127.0.0.1");
        assertThat(containers.path(0).has("readinessProbe")).isFalse();
        assertThat(containers.at("/1/ports/0/name"))
                .isEqualTo(first(manifests, "Service").at("/spec/ports/0/targetPort"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"replica: 3|replica", "replicas: 0|replicas", "balancer: {enabled: true}|balancer.config"})
    void badValuesAreRefused(String values, String cause) {
        assertThatThrownBy(() -> render(values)).hasMessageContaining(cause);
    }
}
