package io.usher.trace;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import org.jspecify.annotations.Nullable;

/** How a file was understood. */
@Schema(description = "How a trace was understood. A column is left out if the trace has none.")
public record TraceReading(
        String format,

        @Schema(description = "The column, or the sum of columns, that gives a job's arrival.")
        String time,

        String size,

        @Schema(description = "What the size's numbers count.")
        String unit,

        @Nullable String route,
        @Nullable String requestSize,
        @Nullable String server) {

    /** A sentence that says what was read. */
    public String describe(int jobs) {
        return MessageText.printable("Read " + MessageText.count(jobs, "job") + " from " + format + ": time = " + time
                + ", size = " + size + " (" + unit + ")" + part("route", route) + part("request size", requestSize)
                + part("server", server) + ".");
    }

    private static String part(String role, @Nullable String column) {
        return column == null ? "" : ", " + role + " = " + column;
    }
}
