package io.usher.live.estimate;

import io.usher.model.validation.Require;
import java.util.List;

/** What a {@link ServiceTimeEstimator} has learned, to keep across a restart. */
public record SavedSizes(
        double meanWork, long jobsInMean, double variance, double medianSlowness, List<JobClassNode.Saved> classes) {
    public SavedSizes {
        Require.nonNegative("meanWork", meanWork);
        Require.nonNegative("jobsInMean", (double) jobsInMean);
        Require.nonNegative("variance", variance);
        Require.finite("medianSlowness", medianSlowness);
        classes = List.copyOf(Require.present("classes", classes));
    }
}
