package io.usher.evaluation;

import io.usher.evaluation.farm.LoggedFarm;
import io.usher.model.text.SignificantDigits;
import io.usher.trace.Trace;
import org.jspecify.annotations.Nullable;

/**
 * What a comparison knows of a user's trace.
 *
 * @param all its jobs, at the load that they are replayed at
 * @param jobs those that are replayed, which of a long trace are a sample
 * @param farm the servers, if they were worked out from the log
 * @param stretched whether the arrivals were stretched to another load than the log's
 * @param declared whether the policies keep the beliefs of the user's own system
 */
public record ReplayedTrace(
        Trace all,
        Trace jobs,
        Sidecar sidecar,
        TraceSummary summary,
        @Nullable LoggedFarm farm,
        boolean stretched,
        boolean declared) {

    ReplayedTrace withJobs(Trace others) {
        return new ReplayedTrace(all, others, sidecar, summary, farm, true, declared);
    }

    ReplayedTrace withSidecar(Sidecar other) {
        return new ReplayedTrace(all, jobs, other, summary, farm, stretched, declared);
    }

    /** The logged mean is then that of the sample, since the replay is checked against it. */
    ReplayedTrace sampled(int most) {
        return new ReplayedTrace(
                all,
                all.sample(most),
                sidecar,
                new TraceSummary(
                        summary.reading(),
                        summary.jobs(),
                        summary.span(),
                        summary.meanSize(),
                        summary.peakLoad(),
                        farm == null
                                ? null
                                : SignificantDigits.round(
                                        farm.responses().sample(most).meanSize())),
                farm,
                stretched,
                declared);
    }
}
