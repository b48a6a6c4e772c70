package io.usher.policy;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A value function, for reading.
 *
 * @param servers those that it describes
 * @param rows one number per column in each row
 */
public record ValueFunctionView(List<Integer> servers, List<String> columns, Function<Grid, Stream<double[]>> rows) {

    /**
     * Where to sample a value function.
     *
     * @param max the largest backlog or count; the table chooses if it is null
     */
    public record Grid(@Nullable Double max, int points) {
        public Grid {
            Require.optional("max", max, Require::positive);
            Require.between("points", points, 2, Limits.TABLE_ROWS);
        }

        /** Evenly spaced points from 0. */
        public DoubleStream upTo(double defaultMax) {
            double last = requireNonNullElse(max, defaultMax);
            return IntStream.range(0, points).mapToDouble(i -> last * i / (points - 1));
        }
    }
}
