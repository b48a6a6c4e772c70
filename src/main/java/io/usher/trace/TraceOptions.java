package io.usher.trace;

import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import org.jspecify.annotations.Nullable;

/**
 * How to read a trace. Whatever is null is worked out from the file.
 *
 * @param time a column, or a weighted sum of columns
 * @param size likewise
 * @param spread whether to scatter each job within its tick of a coarse clock
 */
public record TraceOptions(
        @Nullable String time,
        @Nullable String size,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimal,
        @Nullable Boolean spread) {
    public static final TraceOptions DETECT = new TraceOptions(null, null, null, null, null);
}
