package io.usher.shipping;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.document.JacksonMappers;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A real Prometheus scrapes a running Usher, and answers every query of the dashboard and of the alerts. */
class MonitoringTest {
    private static final Path FILES = Path.of("examples/monitoring");

    private static List<Double> query(ChildProcess prometheus, String query) {
        ApiClient.Reply reply = prometheus
                .client()
                .get("/api/v1/query?query=" + URLEncoder.encode(query.replace("$system", "web"), UTF_8));
        assertThat(reply.status()).as(reply.text()).isIn(200, 503);
        return reply.status() == 503
                ? List.of()
                : reply.json()
                        .at("/data/result")
                        .valueStream()
                        .map(series -> Double.parseDouble(series.at("/value/1").asString()))
                        .toList();
    }

    @Test
    void everyQueryReturnsWhatItShould(@TempDir Path folder) throws IOException {
        int port = ExternalTools.freePort();
        try (RunningService usher = new RunningService(
                folder,
                "--usher.relays.none.listen=" + ExternalTools.freePort(),
                "--usher.redis=redis://127.0.0.1:" + ExternalTools.freePort())) {
            usher.put(
                    "web",
                    "---\n{arrivals: {type: poisson, rate: 0.001}, jobSize: 500, policy: {type: jsq}, hold: {max: 600, patience: 5000}, servers: [{id: a, workers: 2}, {id: b}]}");
            usher.post("web/drain", "server: b");
            Files.copy(FILES.resolve("alerts.yml"), folder.resolve("alerts.yml"));
            Files.writeString(
                    folder.resolve("prometheus.yml"),
                    Files.readString(FILES.resolve("prometheus.yml"))
                            .replace("5s", "250ms")
                            .replaceAll(
                                    "targets: .*",
                                    "targets: ['" + URI.create(usher.url()).getAuthority() + "']"));
            try (ChildProcess prometheus = ChildProcess.of(
                    folder,
                    port,
                    ExternalTools.require("prometheus").toString(),
                    "--config.file=prometheus.yml",
                    "--storage.tsdb.path=tsdb",
                    "--web.listen-address=127.0.0.1:" + port)) {
                RunningService.await(
                        () -> query(prometheus, "count_over_time(usher_held_jobs[1m]) > 1"),
                        values -> !values.isEmpty());
                List.of("---\n{id: j1, wait: true}", "---\n{id: j2, lease: 0.001}", "---\n{id: j3}", "---\n{id: j4}")
                        .forEach(job -> usher.post("web/jobs", job));
                usher.post("web/completions", "id: j1");
                usher.post("web/jobs", "---\n{wait: true, deadline: 1}");
                usher.start("POST", "/v1/systems/web/jobs", "---\n{wait: true}");
                RunningService.await(
                        () -> query(prometheus, "usher_held_jobs == 1 and usher_leases_expired_total == 1"),
                        values -> !values.isEmpty());
                checkDashboard(prometheus);
                Set<String> met = JacksonMappers.YAML
                        .readTree(FILES.resolve("alerts.yml"))
                        .at("/groups/0/rules")
                        .valueStream()
                        .filter(rule ->
                                !query(prometheus, rule.path("expr").asString()).isEmpty())
                        .map(rule -> rule.path("alert").asString())
                        .collect(Collectors.toSet());
                assertThat(met)
                        .containsExactlyInAnyOrder(
                                "UsherRelayCannotServe",
                                "UsherServerOut",
                                "UsherAlone",
                                "UsherCompletionsLost",
                                "UsherRefusesJobs");
                assertThat(
                                query(
                                        prometheus,
                                        "up{job=\"usher\"} and on() usher_systems_failed == 0 and on() usher_hold_wait_seconds_sum and on() usher_relay_errors_total{cause=\"too-many-connections\"}"))
                        .as("the other alerts have series to watch")
                        .containsExactly(1.0);
                RunningService.await(() -> query(prometheus, "count(ALERTS)"), List.of(5.0)::equals);
            }
        }
    }

    private static void checkDashboard(ChildProcess prometheus) {
        Map<String, List<Double>> panels = new HashMap<>();
        for (JsonNode panel : JacksonMappers.JSON
                .readTree(FILES.resolve("grafana-dashboard.json"))
                .path("panels")) {
            for (String expression : panel.path("targets").findValuesAsString("expr")) {
                List<Double> values = query(prometheus, expression);
                assertThat(values).as(expression).isNotEmpty().allMatch(value -> value >= 0);
                panels.computeIfAbsent(panel.path("title").asString(), title -> new ArrayList<>())
                        .addAll(values);
            }
        }
        assertThat(panels.get("Jobs in flight")).containsExactlyInAnyOrder(2.0, 0.0);
        assertThat(panels.get("Workers")).containsExactlyInAnyOrder(2.0, 1.0);
        assertThat(panels.get("Jobs held")).containsExactly(1.0);
        assertThat(panels.get("Instances that each one hears from")).containsExactly(1.0);
        assertThat(panels.get("Servers available, and fallback")).startsWith(1.0);
        assertThat(panels.get("Decisions by server"))
                .filteredOn(rate -> rate > 0)
                .hasSize(1);
        assertThat(panels.get("Completions")).filteredOn(rate -> rate > 0).hasSize(2);
        assertThat(panels.get("Abstentions and bad datagrams")).containsOnly(0.0);
    }
}
