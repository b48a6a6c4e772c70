package io.usher.model.policy;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A policy that ignores the queues. It can be followed as it is, or improved by policy iteration. */
@Schema(description = "A policy that ignores the queues.")
@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = "type")
public sealed interface Basis extends PolicyDefinition, BasisBranch, FpiBasis {

    private static @Nullable List<BasisBranch> checked(@Nullable List<BasisBranch> branches) {
        if (branches == null) {
            return null;
        }
        for (int i = 0; i < branches.size(); i++) {
            if (branches.get(i) instanceof Basis nested) {
                TieBreak.requireUnset("branches[" + i + "].ties", nested.ties());
            }
        }
        if (depth(branches) > Limits.SPLIT_DEPTH) {
            throw new InvalidInputException(
                    "branches", "nest too deep", "Keep to " + Limits.SPLIT_DEPTH + " levels of splits");
        }
        return Require.entries("branches", branches, Limits.SERVERS);
    }

    private static int depth(@Nullable List<BasisBranch> branches) {
        if (branches == null) {
            return 0;
        }
        int deepest = 0;
        for (BasisBranch branch : branches) {
            if (branch instanceof Random split) {
                deepest = Math.max(deepest, depth(split.branches()));
            } else if (branch instanceof SizeIntervals split) {
                deepest = Math.max(deepest, depth(split.branches()));
            }
        }
        return 1 + deepest;
    }

    @Schema(name = "RoundRobinBasis", description = "Servers take turns. By default each has one, in the order listed.")
    @JsonTypeName("round-robin")
    record RoundRobin(
            @Schema(description = "Server ids in the order of their turns. An id may repeat.") @Nullable
            List<String> sequence,

            @Schema(description = "One share per server, for the most regular sequence with those shares.") @Nullable
            List<Double> weights,

            TieBreak ties)
            implements Basis {
        public static final RoundRobin PLAIN = new RoundRobin(null, null, null);

        public RoundRobin(@Nullable List<String> sequence, @Nullable List<Double> weights, @Nullable TieBreak ties) {
            if (sequence != null && weights != null) {
                throw new InvalidInputException("weights", "cannot be combined with sequence", "Keep one of the two");
            }
            this.sequence = sequence == null ? null : Require.entries("sequence", sequence, Limits.SEQUENCE);
            this.weights = weights == null ? null : Require.weights("weights", weights);
            this.ties = TieBreak.orDefault(ties);
        }
    }

    @Schema(name = "RandomBasis", description = "Each job goes to a random server or branch.")
    @JsonTypeName("random")
    record Random(
            @Schema(description = "Relative shares. By default, in proportion to capacity.") @Nullable
            List<Double> weights,

            @Schema(description = "Takes the shares of least mean cost.", defaultValue = "false")
            Boolean optimize,

            @JsonIgnoreProperties(value = "ties", allowSetters = true) @Nullable
            List<BasisBranch> branches,

            TieBreak ties)
            implements Basis {
        public static final Random BY_CAPACITY = new Random(null, null, null, null);

        public Random(
                @Nullable List<Double> weights,
                @Nullable Boolean optimize,
                @Nullable List<BasisBranch> branches,
                @Nullable TieBreak ties) {
            this.optimize = requireNonNullElse(optimize, false);
            if (this.optimize && weights != null) {
                throw new InvalidInputException("weights", "cannot be combined with optimize", "Keep one of the two");
            }
            this.weights = weights == null ? null : Require.weights("weights", weights);
            this.branches = checked(branches);
            this.ties = TieBreak.orDefault(ties);
        }

        @Override
        public List<String> labelOptions() {
            return optimize ? List.of("optimize") : List.of();
        }
    }

    @Schema(name = "SizeIntervalsBasis", description = "Each server or branch takes a range of sizes, smallest first.")
    @JsonTypeName("size-intervals")
    record SizeIntervals(
            @Schema(description = "The sizes at which the next interval starts. By default, those of equal load.")
            @Nullable
            List<Double> thresholds,

            @Schema(description = "Lets identical servers swap intervals.", defaultValue = "false")
            Boolean switchRoles,

            @JsonIgnoreProperties(value = "ties", allowSetters = true) @Nullable
            List<BasisBranch> branches,

            TieBreak ties)
            implements Basis {
        public SizeIntervals(
                @Nullable List<Double> thresholds,
                @Nullable Boolean switchRoles,
                @Nullable List<BasisBranch> branches,
                @Nullable TieBreak ties) {
            this.thresholds = thresholds == null ? null : Require.rising("thresholds", thresholds);
            this.switchRoles = requireNonNullElse(switchRoles, false);
            this.branches = checked(branches);
            this.ties = TieBreak.orDefault(ties);
        }

        @Override
        public List<String> labelOptions() {
            return switchRoles ? List.of("switchRoles") : List.of();
        }
    }

    @Schema(name = "MinEffortBasis", description = "The server on which the job is shortest.")
    @JsonTypeName("min-effort")
    record MinEffort(TieBreak ties) implements Basis {
        public MinEffort(@Nullable TieBreak ties) {
            this.ties = TieBreak.orDefault(ties);
        }
    }
}
