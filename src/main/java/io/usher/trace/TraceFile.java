package io.usher.trace;

import io.usher.model.SystemDefinition;
import io.usher.simulation.Study;
import io.usher.simulation.workload.Trace;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file's jobs, and what a reader of results should know of how they were read.
 *
 * @param sizesAreCounts whether the sizes are bytes or the like, which give no load by themselves
 */
public record TraceFile(Trace trace, boolean sizesAreCounts, List<String> notes) {
    /** The load to stretch the trace to, or null to leave it as it is. */
    public @Nullable Double load(@Nullable Double given) {
        return given == null && sizesAreCounts ? Double.valueOf(Study.DEFAULT_LOAD) : given;
    }

    /** The notes, with one on that load if it was not the user's. */
    public List<String> notes(@Nullable Double givenLoad) {
        String assumed = "The sizes are not times, so the load is set to " + Study.DEFAULT_LOAD
                + " and delays are in the sizes' unit.";
        return givenLoad == null && sizesAreCounts
                ? Stream.concat(notes.stream(), Stream.of(assumed)).toList()
                : notes;
    }

    /** @param modelled whether policies are built for the trace's own rate and sizes, in place of the system's */
    public Study on(SystemDefinition system, boolean modelled, @Nullable Double load, long seed) {
        return (modelled || !system.statesTraffic()
                        ? Study.modelled(trace, system, load(load), seed)
                        : Study.of(trace, system, load(load), seed))
                .afterNotes(notes(load));
    }
}
