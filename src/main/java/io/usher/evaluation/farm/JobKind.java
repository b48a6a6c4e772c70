package io.usher.evaluation.farm;

import io.usher.trace.JobDetail;
import org.jspecify.annotations.Nullable;

/** A redirect or an error is quick on any server, so it is not the same kind of job as a success on its route. */
record JobKind(@Nullable String route, int statusClass) {
    static JobKind of(JobDetail detail) {
        return new JobKind(detail.route(), detail.statusClass());
    }
}
