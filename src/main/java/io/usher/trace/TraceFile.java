package io.usher.trace;

import io.usher.model.Observe;
import io.usher.model.Server;
import io.usher.model.SystemDefinition;
import io.usher.simulation.Study;
import io.usher.simulation.workload.Trace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file's jobs, and what a reader of results should know of how they were read.
 *
 * @param sizesAreCounts whether the sizes are bytes or the like, which give no load by themselves
 */
public record TraceFile(Trace trace, boolean sizesAreCounts, List<String> notes) {
    /** On these servers, with policies built for the trace's own rate and sizes. */
    public Study on(List<Server> servers, Observe observe, @Nullable Double load, long seed) {
        if (load == null && sizesAreCounts) {
            return on(servers, observe, Study.DEFAULT_LOAD, seed)
                    .withNote("The sizes are not times, so the load is set to " + Study.DEFAULT_LOAD
                            + " and delays are in the sizes' unit.");
        }
        return Study.of(trace, servers, observe, load, seed).afterNotes(notes);
    }

    /** On a system that keeps its own idea of the traffic. */
    public Study on(SystemDefinition system, @Nullable Double load, long seed) {
        return Study.of(trace, system, load, seed).afterNotes(notes);
    }
}
