package io.usher.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.catalog.Catalog;
import io.usher.evaluation.ComparedPolicy;
import io.usher.evaluation.PolicyComparison;
import io.usher.evaluation.Scenario;
import io.usher.evaluation.farm.LoggedFarm;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.trace.ParsedTrace;
import io.usher.trace.TraceOptions;
import io.usher.trace.TraceReader;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import io.usher.value.table.Progress;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What to compare, and on which jobs. */
@Schema(
        description =
                "Give one of system, definition and servers, unless the trace names its servers. Without a trace, jobs are drawn from the system's laws.")
record SimulationRequest(
        @Schema(description = "The name of a system.") @Nullable
        String system,

        @Nullable SystemDefinition definition,

        @ArraySchema(arraySchema = @Schema(description = "Servers for a trace, or for the built-in workload."))
        @Nullable
        List<Server> servers,

        @Nullable Log trace,

        @Schema(description = "Stretches the arrival times to this load.") @Nullable
        Double load,

        @ArraySchema(
                arraySchema =
                        @Schema(
                                description =
                                        "Runs the same policies at each of these loads too, for the report's sweep."))
        @Nullable
        List<Double> loads,

        @ArraySchema(
                arraySchema =
                        @Schema(description = "By default, every policy that applies. Least-connections always runs."))
        @Nullable
        List<PolicyDefinition> policies,

        @ArraySchema(
                arraySchema =
                        @Schema(
                                description =
                                        "Rows of the default comparison by name, such as peak-ewma, to run beside policies."))
        @Nullable
        List<String> baselines,

        @Schema(description = "Jobs to draw, after a warm-up. A trace is replayed whole.", defaultValue = "200000")
        @Nullable
        Integer jobs,

        @Schema(defaultValue = "1") @Nullable Integer seed,

        @Schema(description = "The standard deviation of the log of a size's estimate.", defaultValue = "0") @Nullable
        Double sizeNoise,

        @Schema(description = "The time between the dispatcher's looks at the queues.", defaultValue = "0") @Nullable
        Double staleness) {

    @Schema(name = "TraceText", description = "A trace or log, as the compare command reads it.")
    record Log(
            @Schema(description = "The file's text.") @JsonProperty(required = true)
            String content,

            @Schema(description = "The column of arrival times, or a sum such as end - duration.") @Nullable
            String time,

            @Schema(description = "The column of sizes, or a weighted sum of columns.") @Nullable
            String size,

            @Nullable DateOrder dateOrder,
            @Nullable DecimalMark decimal,

            @Schema(description = "Spreads jobs with equal times over the clock's tick.") @Nullable
            Boolean spread,

            @Schema(description = "The unit of the sizes, if the file does not tell: s, ms, us or ns.") @Nullable
            String unit,

            @Schema(description = "The column of routes or classes, or none.") @Nullable
            String route,

            @Schema(description = "The column of the requests' sizes, or none.") @Nullable
            String requestSize,

            @Schema(description = "The column that names each job's server.") @Nullable
            String serverColumn) {

        ParsedTrace read() {
            TraceOptions options = new TraceOptions(
                    time, size, dateOrder, decimal, spread, unit, route, requestSize, serverColumn, null);
            return TraceReader.read(
                    new ByteArrayInputStream(Require.present("content", content).getBytes(UTF_8)), options);
        }
    }

    PolicyComparison comparison(Catalog catalog) {
        long given =
                Stream.of(system, definition, servers).filter(Objects::nonNull).count();
        if (given > 1 || (given == 0 && trace == null)) {
            throw new InvalidInputException(
                    "system",
                    given == 0 ? "is missing" : "is given in two ways",
                    "Give one of system, definition and servers");
        }
        Scenario scenario = scenario(
                system != null
                        ? catalog.serving(system).definition()
                        : definition == null
                                ? null
                                : InvalidInputException.within("definition", definition::requireServers));
        List<ComparedPolicy> chosen = Stream.concat(
                        Stream.ofNullable(policies).flatMap(List::stream).map(ComparedPolicy::of),
                        Stream.ofNullable(baselines)
                                .flatMap(List::stream)
                                .limit(Limits.COMPARED_POLICIES + 1)
                                .map(name -> ComparedPolicy.named(scenario, name)))
                .toList();
        return new PolicyComparison(
                        scenario,
                        chosen,
                        requireNonNullElse(sizeNoise, 0.0),
                        requireNonNullElse(staleness, 0.0),
                        requireNonNullElse(seed, 1))
                .sweeping("loads", requireNonNullElse(loads, List.of()));
    }

    private Scenario scenario(@Nullable SystemDefinition known) {
        int random = requireNonNullElse(seed, 1);
        if (trace == null) {
            int count = Require.between(
                    "jobs",
                    requireNonNullElse(jobs, Scenario.DEFAULT_JOBS).intValue(),
                    1,
                    Limits.SERVED_SIMULATED_JOBS);
            return known == null
                    ? Scenario.builtIn(farm(), load, count, random)
                    : Scenario.of(known, load, count, random);
        }
        if (jobs != null) {
            throw new InvalidInputException(
                    "jobs", "has no effect on a trace, which is replayed whole", "Leave it out");
        }
        ParsedTrace file = InvalidInputException.within("trace", trace::read);
        return known == null && servers == null
                ? Scenario.ofLog(file, LoggedFarm.of(file, null, new Progress()), QueueKnowledge.SIZES, load, random)
                : Scenario.ofFile(file, known == null ? farm() : known, known != null, load, random);
    }

    private SystemDefinition farm() {
        return SystemDefinition.of(QueueKnowledge.SIZES, requireNonNull(servers));
    }
}
