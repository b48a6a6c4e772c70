package io.usher.value.stream;

import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.FiniteDistribution;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The Poisson traffic at one server, or at the entrance to its rotation. Equal streams share their tables. */
public record JobStream(List<JobClassStream> classStreams) {
    public static final JobStream NONE = new JobStream(List.of());

    public JobStream {
        classStreams = classStreams.stream()
                .filter(classStream -> classStream.rate() > 0)
                .toList();
    }

    /** Draws from any law, so that it can be integrated over as sizes are. */
    public static JobStream drawnFrom(Distribution law, double rate) {
        return new JobStream(
                List.of(JobClassStream.of(new ResolvedJobClass("", rate, law, new Deterministic(1), 0, Map.of()), 1)));
    }

    public JobStream plus(JobStream other) {
        return new JobStream(Stream.concat(classStreams.stream(), other.classStreams.stream())
                .toList());
    }

    /** The same jobs, each with a holding cost of 1. */
    public JobStream withUnitCosts() {
        return new JobStream(
                classStreams.stream().map(JobClassStream::withUnitCost).toList());
    }

    /** Roughly the memory that its size laws hold. */
    public long bytes() {
        return classStreams.stream()
                .mapToLong(classStream -> 200
                        + (classStream.size() instanceof FiniteDistribution law
                                ? 32L * law.pointMasses().size()
                                : 0))
                .sum();
    }

    public StreamMoments moments(BuildContext context) {
        return context.table(new StreamMoments.Of(this));
    }
}
