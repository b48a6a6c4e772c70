package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.List;

/** P(X = values[i]) = probabilities[i]. */
@Schema(description = "A few values, each with its probability.")
@JsonTypeName("discrete")
public record Discrete(
        @JsonProperty(required = true) List<Double> values,
        @JsonProperty(required = true) List<Double> probabilities) implements FiniteDistribution {
    public Discrete {
        values = Require.nonNegatives("values", Require.present("values", values), Limits.LISTED_VALUES);
        probabilities = Require.nonNegatives(
                "probabilities", Require.present("probabilities", probabilities), Limits.LISTED_VALUES);
        if (values.size() != probabilities.size()) {
            throw new InvalidInputException(
                    "probabilities",
                    "has " + probabilities.size() + " entries for " + values.size() + " values",
                    "Give one for each value");
        }
        Require.sumsToOne(
                "probabilities",
                "sum to ",
                probabilities.stream().mapToDouble(p -> p).sum());
        if (mean(values, probabilities) < Limits.SMALLEST) {
            throw new InvalidInputException("values", "have a mean of 0", "Give a positive value some probability");
        }
    }

    @Override
    public PointMasses pointMasses() {
        return new PointMasses(values.stream().mapToDouble(v -> v).toArray(), probabilities::get);
    }

    @Override
    public double mean() {
        return mean(values, probabilities);
    }

    private static double mean(List<Double> values, List<Double> probabilities) {
        double sum = 0;
        double total = 0;
        for (int i = 0; i < values.size(); i++) {
            sum += values.get(i) * probabilities.get(i);
            total += probabilities.get(i);
        }
        return sum / total;
    }
}
