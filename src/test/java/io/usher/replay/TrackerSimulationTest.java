package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.document.JacksonMappers;
import io.usher.model.system.SystemDefinition;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.testing.CommandRun;
import io.usher.testing.TestSystem;
import io.usher.value.table.Progress;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class TrackerSimulationTest {
    /**
     * With sizes unknown, holding makes one queue before all the workers. For M/M/3 at load 0.8, Erlang's formula gives
     * this mean.
     */
    @Test
    void holdingOnCountsIsOneSharedQueue() {
        SystemDefinition system = TestSystem.definition(
                "{arrivals: {type: poisson, rate: 2.4}, jobSize: {type: exponential, mean: 1}, observe: counts, hold: true, servers: %s}",
                TestSystem.servers(3, ""));
        double waits = Math.pow(2.4, 3) / 6 / (1 - 0.8);
        double chanceOfWaiting = waits / (1 + 2.4 + 2.4 * 2.4 / 2 + waits);
        SimulationResult result = TrackerSimulation.holding(
                        new SimulationSetup(system, new SyntheticWorkload(system, 100_000, 1)))
                .run(new Progress());
        assertThat(result.get(JobStatistics::meanResponse))
                .isCloseTo(
                        1 + chanceOfWaiting / (3 - 2.4),
                        within(1.5 * result.margins().meanResponse()));
    }

    @Test
    void compareHasARowForASystemThatHolds() {
        String system =
                "arrivals: {type: poisson, rate: 3}\njobSize: {type: lognormal, mean: 1, cv: 2}\npolicy: {type: lwl}\nhold: {max: 1000}\nservers: "
                        + TestSystem.servers(4, "");
        JsonNode report = JacksonMappers.JSON.readTree(CommandRun.withInput(
                        system,
                        "compare",
                        "--system",
                        "-",
                        "--jobs",
                        "20000",
                        "--policy",
                        "hold",
                        "--policy",
                        "lwl",
                        "--json")
                .out());
        assertThat(report.path("results")
                        .valueStream()
                        .map(row -> row.path("policy").asString()))
                .containsExactly("hold", "lwl", "jsq");
    }
}
