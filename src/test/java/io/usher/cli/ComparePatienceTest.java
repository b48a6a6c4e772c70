package io.usher.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.replay.FiveRoutes;
import io.usher.replay.ProxyRequest;
import io.usher.testing.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.function.BiFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class ComparePatienceTest {
    @TempDir
    Path folder;

    private Path trace(int jobs, double rate, BiFunction<Random, Double, ProxyRequest> draw) throws IOException {
        Random random = new Random(1);
        StringBuilder text = new StringBuilder("time,size,route\n");
        double time = 0;
        for (int job = 0; job < jobs; job++) {
            time += random.nextExponential() / rate;
            ProxyRequest request = draw.apply(random, time);
            text.append(time + "," + request.work() + "," + request.job().jobClass() + "\n");
        }
        return Files.writeString(folder.resolve("jobs.csv"), text);
    }

    @Test
    void theShareAnsweredByOneServerIsThatOfTheFormula() throws IOException {
        Path file = trace(8000, 5, (random, time) -> ProxyRequest.of(time, "/", null, 0.1 * random.nextExponential()));
        JsonNode own = CommandRun.run(
                        "compare", file, "--servers=1", "--policy=jsq", "--patience=0.4", "--load=0.6,0.7", "--json")
                .json()
                .at("/patience/loads/0");
        assertThat(own.path("multiple").asDouble()).isEqualTo(1);
        // A response time of M/M/1 is exponential with the rate μ − λ, and the server works for clients that have left.
        assertThat(own.at("/leastConnections/answered").asDouble()).isCloseTo(1 - Math.exp(-5 * 0.4), within(0.03));
        assertThat(own.at("/leastConnections/meanCost").asDouble())
                .isCloseTo((1 - Math.exp(-5 * 0.4)) / 5, within(0.01));
    }

    @Test
    void aSiteFallsOverAtItsCapacityAndFarLaterWithUsher() throws IOException {
        Path file = trace(6000, 30, (random, time) -> FiveRoutes.request(random, time, 2.0 / 30));
        CommandRun run = CommandRun.run("compare", file, "--servers=4", "--policy=jsq", "--patience=5", "--load=1.5,2");
        assertThat(run.out().replaceAll("\\s+", " "))
                .containsPattern(
                        "With least-connections that is at (1\\.[789]|2|2\\.[12]) times this traffic, and with Usher not by (3\\.[89]|4)")
                .contains("Answered without");
    }

    @Test
    void whatCannotBeSweptIsNamed() throws IOException {
        Path file = trace(50, 1, (random, time) -> ProxyRequest.of(time, "/", null, 0.1));
        assertThat(CommandRun.run("compare", "--patience=5").err()).contains("no trace");
        assertThat(CommandRun.run("compare", file, "--servers=2", "--patience=0")
                        .err())
                .contains("--patience");

        assertThat(CommandRun.run("compare", file, "--servers=2", "--patience=5", "--load=0.5,70")
                        .err())
                .contains("70 is out of range");
    }
}
