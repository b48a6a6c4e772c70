package io.usher.live.estimate;

import io.usher.model.validation.Require;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link ServiceTimeEstimator} has learned, to keep across a restart.
 *
 * @param commonWords those words of the names that many clients have sent. A file without them has every word in the
 *     clear.
 */
public record SavedSizes(
        @Nullable List<String> commonWords,
        double meanWork,
        long jobsInMean,
        double variance,
        double medianSlowness,
        List<JobClassNode.Saved> classes) {
    public SavedSizes {
        Require.nonNegative("meanWork", meanWork);
        Require.nonNegative("jobsInMean", (double) jobsInMean);
        Require.nonNegative("variance", variance);
        Require.finite("medianSlowness", medianSlowness);
        classes = List.copyOf(Require.present("classes", classes));
    }

    SavedSizes renamed(UnaryOperator<String> names, @Nullable List<String> words) {
        return new SavedSizes(
                words,
                meanWork,
                jobsInMean,
                variance,
                medianSlowness,
                classes.stream().map(node -> node.renamed(names)).toList());
    }
}
