package io.usher.simulation.workload;

import io.usher.model.system.SystemDefinition;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** Recorded jobs, sent to a system that has no classes. Policies see each job's estimate, and servers its true size. */
public record RecordedWorkload(SystemDefinition system, List<RecordedJob> recorded) implements Workload {
    @Override
    public int jobs() {
        return recorded.size();
    }

    @Override
    public int warmUp() {
        return 0;
    }

    @Override
    public double meanSize() {
        return recorded.stream().mapToDouble(RecordedJob::size).average().orElseThrow();
    }

    @Override
    public boolean hasEstimates() {
        return true;
    }

    @Override
    public Supplier<ArrivingJob> open() {
        ArrivingJob arrival = new ArrivingJob(system, new SplittableRandom(1));
        Iterator<RecordedJob> jobs = recorded.iterator();
        return () -> arrival.set(jobs.next());
    }
}
