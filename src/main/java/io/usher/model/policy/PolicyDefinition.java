package io.usher.model.policy;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.ArraySchema;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A policy as users write it. */
@Schema(description = "How a server is chosen.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface PolicyDefinition
        permits PolicyDefinition.Auto,
                PolicyDefinition.Fpi,
                PolicyDefinition.Optimal,
                PolicyDefinition.Ranked,
                PolicyDefinition.Lwl,
                PolicyDefinition.Jsq,
                PolicyDefinition.Sed,
                PolicyDefinition.Myopic,
                PolicyDefinition.P2c,
                Basis {
    TieBreak ties();

    /** The {@code type} that selects this policy in a document. */
    default String typeName() {
        return getClass().getAnnotation(JsonTypeName.class).value();
    }

    /** Its name in a comparison: the type, with the options that set it apart from others of that type. */
    default String label() {
        return labelOptions().isEmpty() ? typeName() : typeName() + "(" + String.join(", ", labelOptions()) + ")";
    }

    default List<String> labelOptions() {
        return List.of();
    }

    /** Whether it has no meaning for a dispatcher that sees only counts. */
    default boolean requiresSizes() {
        return false;
    }

    private static @Nullable List<Integer> checkedBox(@Nullable List<Integer> box) {
        for (int i = 0; box != null && i < box.size(); i++) {
            Require.between("box[" + i + "]", box.get(i).intValue(), 0, Limits.COUNT);
        }
        return box == null ? null : Require.entries("box", box, Limits.SERVERS);
    }

    @Schema(name = "AutoPolicy", description = "The best policy by simulation. Reading the system shows what it chose.")
    @JsonTypeName("auto")
    record Auto(
            @Schema(
                    description =
                            "The most that the 99th percentile of the response time may be, as a multiple of least-connections'.")
            @Nullable
            Double p99Cap,

            TieBreak ties)
            implements PolicyDefinition {
        public Auto(@Nullable Double p99Cap, @Nullable TieBreak ties) {
            this.p99Cap =
                    Require.optional("p99Cap", p99Cap, (field, cap) -> Require.between(field, cap, 1, Limits.LARGEST));
            this.ties = TieBreak.orDefault(ties);
        }
    }

    @Schema(
            name = "RankedPolicy",
            description =
                    "A fitted value function for FCFS: the sum of weight × (backlog − slack)²/2 over the backlogs above the slack.")
    @JsonTypeName("ranked")
    record Ranked(
            @ArraySchema(
                    arraySchema =
                            @Schema(
                                    description =
                                            "From the shortest queue to the longest. The list is spread over the farm's capacity.",
                                    requiredMode = Schema.RequiredMode.REQUIRED))
            List<Double> weights,

            @Schema(description = "A backlog up to this costs later jobs nothing.", defaultValue = "0")
            Double slack,

            @Schema(
                    description = "Each backlog first counts as itself × (its server's speed / the mean speed)^tilt.",
                    defaultValue = "0")
            Double tilt,

            TieBreak ties)
            implements PolicyDefinition {
        public Ranked(
                @Nullable List<Double> weights,
                @Nullable Double slack,
                @Nullable Double tilt,
                @Nullable TieBreak ties) {
            this.tilt = Require.between("tilt", requireNonNullElse(tilt, 0.0), -3, 3);
            this.weights = Require.entries("weights", Require.present("weights", weights), Limits.SERVERS);
            for (int i = 0; i < this.weights.size(); i++) {
                Require.positive("weights[" + i + "]", this.weights.get(i));
            }
            this.slack = Require.nonNegative("slack", requireNonNullElse(slack, 0.0));
            this.ties = TieBreak.orDefault(ties);
        }

        @Override
        public boolean requiresSizes() {
            return true;
        }
    }

    @Schema(name = "FpiPolicy", description = "One policy-iteration step on the basis.")
    @JsonTypeName("fpi")
    record Fpi(
            @Schema(requiredMode = Schema.RequiredMode.REQUIRED)
            @JsonIgnoreProperties(value = "ties", allowSetters = true)
            FpiBasis basis,

            @Schema(description = "Continues each FCFS value function along its tangent beyond this backlog.") @Nullable
            Double linearBeyond,

            @ArraySchema(
                    arraySchema =
                            @Schema(
                                    description =
                                            "On jsq or sed: the largest count of each server. By default it sizes itself."))
            @Nullable
            List<Integer> box,

            TieBreak ties)
            implements PolicyDefinition {
        public Fpi(
                @Nullable FpiBasis basis,
                @Nullable Double linearBeyond,
                @Nullable List<Integer> box,
                @Nullable TieBreak ties) {
            this.basis = Require.present("basis", basis);
            this.linearBeyond = Require.optional("linearBeyond", linearBeyond, Require::nonNegative);
            this.ties = TieBreak.orDefault(ties);
            this.box = checkedBox(box);
            TieBreak.requireUnset("basis.ties", this.basis.policy().ties());
            if (box != null && basis instanceof Basis) {
                throw new InvalidInputException("box", "applies only to the bases jsq and sed", "Leave it out");
            }
        }

        @Override
        public List<String> labelOptions() {
            List<String> options = new ArrayList<>(List.of(basis.policy().typeName()));
            options.addAll(basis.policy().labelOptions());
            if (linearBeyond != null) {
                options.add("linearBeyond");
            }
            return options;
        }
    }

    @Schema(
            name = "OptimalPolicy",
            description = "Iterated to the optimum on a finite box of counts, or on a grid of backlogs.")
    @JsonTypeName("optimal")
    record Optimal(
            @ArraySchema(
                    arraySchema =
                            @Schema(
                                    description =
                                            "The largest count or backlog of each server. By default it sizes itself."))
            @Nullable
            List<Integer> box,

            TieBreak ties)
            implements PolicyDefinition {
        public Optimal(@Nullable List<Integer> box, @Nullable TieBreak ties) {
            this.box = checkedBox(box);
            this.ties = TieBreak.orDefault(ties);
        }
    }

    @Schema(name = "LwlPolicy", description = "Least work left, the new job included.")
    @JsonTypeName("lwl")
    record Lwl(TieBreak ties) implements PolicyDefinition {
        public Lwl(@Nullable TieBreak ties) {
            this.ties = TieBreak.orDefault(ties);
        }

        @Override
        public boolean requiresSizes() {
            return true;
        }
    }

    @Schema(name = "JsqPolicy", description = "Fewest jobs.")
    @JsonTypeName("jsq")
    record Jsq(TieBreak ties) implements PolicyDefinition, FpiBasis {
        public Jsq(@Nullable TieBreak ties) {
            this.ties = TieBreak.orDefault(ties);
        }
    }

    @Schema(name = "SedPolicy", description = "Shortest expected delay: least (count + 1)/speed.")
    @JsonTypeName("sed")
    record Sed(TieBreak ties) implements PolicyDefinition, FpiBasis {
        public Sed(@Nullable TieBreak ties) {
            this.ties = TieBreak.orDefault(ties);
        }
    }

    @Schema(name = "MyopicPolicy", description = "Least cost if no other job ever came.")
    @JsonTypeName("myopic")
    record Myopic(TieBreak ties) implements PolicyDefinition {
        public Myopic(@Nullable TieBreak ties) {
            this.ties = TieBreak.orDefault(ties);
        }
    }

    @Schema(name = "P2cPolicy", description = "The one with fewer jobs of two distinct random servers.")
    @JsonTypeName("p2c")
    record P2c(TieBreak ties) implements PolicyDefinition {
        public P2c(@Nullable TieBreak ties) {
            this.ties = TieBreak.orDefault(ties);
        }
    }
}
