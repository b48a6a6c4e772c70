package io.usher.value.stream;

import io.usher.model.JobSource;
import io.usher.model.distribution.Atomic;
import io.usher.model.distribution.Deterministic;
import io.usher.model.distribution.Distribution;
import io.usher.value.Workshop;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The Poisson traffic at one server, or at the entrance to its rotation. Equal streams share their tables. */
public record JobStream(List<Flow> flows) {
    public static final JobStream NONE = new JobStream(List.of());

    public JobStream {
        flows = flows.stream().filter(flow -> flow.rate() > 0).toList();
    }

    /** Draws from any law, so that it can be integrated over as sizes are. */
    public static JobStream drawnFrom(Distribution law, double rate) {
        return new JobStream(List.of(Flow.of(new JobSource("", rate, law, new Deterministic(1), 0, Map.of()), 1)));
    }

    public JobStream plus(JobStream other) {
        return new JobStream(Stream.concat(flows.stream(), other.flows.stream()).toList());
    }

    /** The same jobs, each with a holding cost of 1. */
    public JobStream withUnitCosts() {
        return new JobStream(flows.stream().map(Flow::withUnitCost).toList());
    }

    /** Roughly the memory that its size laws hold. */
    public long bytes() {
        return flows.stream()
                .mapToLong(flow -> 200
                        + (flow.size() instanceof Atomic law ? 32L * law.atoms().size() : 0))
                .sum();
    }

    public Moments moments(Workshop workshop) {
        return workshop.table(new Moments.Of(this));
    }
}
