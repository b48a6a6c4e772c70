package io.usher.policy;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.policy.BasisBranch;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.value.SteadyStateMeans;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What theory says about a system. A figure that is unknown or infinite is left out, and a note says why. */
@Schema(description = "What theory says about the system. A figure that is unknown or infinite is left out.")
public record Analysis(
        @Schema(description = "The work that arrives over the capacity.")
        double load,

        @Schema(
                description = "What the means describe.",
                allowableValues = {"policy", "basis"})
        @Nullable
        String of,

        @Schema(description = "Per job, dedicated jobs included.") @Nullable
        Double meanCost,

        @Nullable Double meanWaiting,
        @Nullable Double meanResponse,
        @JsonIgnoreProperties("ties") @Nullable BasisBranch basis,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<ServerLoad> servers,
        @Nullable Optimum optimal,
        @Nullable PolicyDefinition chosen,
        @Nullable Expectation expected,
        @JsonInclude(JsonInclude.Include.NON_EMPTY) List<String> notes) {

    @Schema(description = "One server under the basis.")
    public record ServerLoad(
            String id,

            @Schema(description = "Jobs per unit of time, dedicated jobs included.")
            double arrivalRate,

            @Schema(description = "The fraction of the time that its workers are busy.")
            double load) {
        public ServerLoad {
            arrivalRate = rounded(arrivalRate);
            load = rounded(load);
        }
    }

    @Schema(description = "How optimal, or fpi on jsq or sed, was solved.")
    public record Optimum(
            @ArraySchema(arraySchema = @Schema(description = "The largest count of each server."))
            List<Integer> box,

            @ArraySchema(
                    arraySchema =
                            @Schema(
                                    description =
                                            "The mean cost under sed, or fpi's basis, then after each round of policy iteration."))
            @JsonInclude(JsonInclude.Include.NON_EMPTY)
            List<Double> rounds,

            @Schema(description = "The mean cost of jsq, sed and random on the same box, with the policy's ties.")
            @JsonInclude(JsonInclude.Include.NON_EMPTY)
            Map<String, Double> rules) {}

    @Schema(description = "What the choice of auto did in simulation, on jobs that it was not tuned on.")
    public record Expectation(
            @Schema(description = "The least-connections rule that it is measured against.")
            String baseline,

            @Schema(description = "The fraction of the mean cost that it saves.")
            double gain,

            @Schema(description = "The half-width of a 95% confidence interval on the gain.")
            double margin,

            @Schema(description = "The change in the 99th percentile of the response time, as a fraction.")
            double p99Change,

            @Schema(description = "The mean cost of each policy that was tried.")
            Map<String, Double> candidates) {}

    public static Analysis ofLoad(double load) {
        return new Analysis(rounded(load), null, null, null, null, null, List.of(), null, null, null, List.of());
    }

    public Analysis withBasis(BasisBranch resolved, List<ServerLoad> loads) {
        return new Analysis(
                load, of, meanCost, meanWaiting, meanResponse, resolved, loads, optimal, chosen, expected, notes);
    }

    public Analysis withBox(List<Integer> box, List<Double> rounds, Map<String, Double> rules) {
        return new Analysis(
                load,
                of,
                meanCost,
                meanWaiting,
                meanResponse,
                basis,
                servers,
                new Optimum(box, rounds, rules),
                chosen,
                expected,
                notes);
    }

    /** @param subject {@code policy} or {@code basis} */
    public Analysis withMeans(String subject, SteadyStateMeans means) {
        Analysis analysis = new Analysis(
                load,
                subject,
                finite(means.cost() / means.rate()),
                finite(means.waiting() / means.rate()),
                finite((means.waiting() + means.service()) / means.rate()),
                basis,
                servers,
                optimal,
                chosen,
                expected,
                notes);
        return means.waiting() == Double.POSITIVE_INFINITY
                ? analysis.withNote("The mean wait is infinite, because the variance of the sizes is.")
                : analysis;
    }

    public Analysis withChoice(PolicyDefinition policy, @Nullable Expectation expectation) {
        return new Analysis(
                load, of, meanCost, meanWaiting, meanResponse, basis, servers, optimal, policy, expectation, notes);
    }

    public Analysis withNote(String note) {
        List<String> more = Stream.concat(notes.stream(), Stream.of(note)).toList();
        return new Analysis(
                load, of, meanCost, meanWaiting, meanResponse, basis, servers, optimal, chosen, expected, more);
    }

    private static @Nullable Double finite(double value) {
        return Double.isFinite(value) ? rounded(value) : null;
    }

    /** Quadrature is good to about 12 digits, and the rest would only clutter a load of 0.8. */
    private static double rounded(double value) {
        return SignificantDigits.round(value, 12);
    }
}
