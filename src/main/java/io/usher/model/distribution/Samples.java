package io.usher.model.distribution;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Require;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Measured values in the order given. There may be many, so their atoms and hash are computed once. */
public final class Samples {
    private final double[] values;
    private final Atoms atoms;
    private final int hash;

    @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
    public Samples(double[] values) {
        Require.size("", values.length, Limits.SAMPLES);
        for (int i = 0; i < values.length; i++) {
            Require.nonNegative("[" + i + "]", values[i]);
        }
        this.values = values.clone();
        this.atoms = new Atoms(this.values, i -> 1);
        this.hash = Arrays.hashCode(this.values);
        if (atoms.mean() < Limits.SMALLEST) {
            throw new InvalidInputException("", "have a mean of 0", "Include a positive sample");
        }
    }

    @JsonValue
    public double[] toArray() {
        return values.clone();
    }

    Atoms atoms() {
        return atoms;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Samples that && hash == that.hash && Arrays.equals(values, that.values);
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
