package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Measured values in the order given. There may be many, so their atoms and hash are computed once. */
public final class EmpiricalSamples {
    private final double[] values;
    private final PointMasses pointMasses;
    private final int hash;

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public EmpiricalSamples(double[] values) {
        Require.size("", values.length, Limits.SAMPLES);
        for (int i = 0; i < values.length; i++) {
            Require.nonNegative("[" + i + "]", values[i]);
        }
        this.values = values.clone();
        this.pointMasses = new PointMasses(this.values, i -> 1);
        this.hash = Arrays.hashCode(this.values);
        if (pointMasses.mean() < Limits.SMALLEST) {
            throw new InvalidInputException("", "have a mean of 0", "Include a positive sample");
        }
    }

    @JsonValue
    public double[] toArray() {
        return values.clone();
    }

    PointMasses pointMasses() {
        return pointMasses;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof EmpiricalSamples that && hash == that.hash && Arrays.equals(values, that.values);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return values.length + " samples";
    }
}
