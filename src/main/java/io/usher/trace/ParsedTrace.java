package io.usher.trace;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file's jobs, and what a reader of results should know of how they were read.
 *
 * @param sizesAreCounts whether the sizes are bytes or the like, which give no load by themselves
 * @param wholeSeconds whether its times are dates with no fractions of a second
 */
public record ParsedTrace(
        Trace trace, TraceReading reading, boolean sizesAreCounts, boolean wholeSeconds, List<String> notes) {
    /** The load to stretch the trace to, or null to leave it as it is. */
    public @Nullable Double load(@Nullable Double given) {
        return given == null && sizesAreCounts ? Double.valueOf(Trace.DEFAULT_LOAD) : given;
    }

    /** The notes, with one on that load if it was not the user's. */
    public List<String> notes(@Nullable Double givenLoad) {
        String assumed = "The sizes are not times, so the load is set to " + Trace.DEFAULT_LOAD
                + " and delays are in the sizes' unit.";
        return givenLoad == null && sizesAreCounts
                ? Stream.concat(notes.stream(), Stream.of(assumed)).toList()
                : notes;
    }
}
