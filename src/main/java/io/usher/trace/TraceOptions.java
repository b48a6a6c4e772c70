package io.usher.trace;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.TimeUnits;
import org.jspecify.annotations.Nullable;

/**
 * How to read a trace. Whatever is null is worked out from the file.
 *
 * @param time a column, or a weighted sum of columns
 * @param size likewise
 * @param spread whether to scatter each job within its tick of a coarse clock
 * @param unit of the size's numbers, such as ms
 * @param logFormat a line of the log, with a $name for each field
 */
public record TraceOptions(
        @Nullable String time,
        @Nullable String size,
        @Nullable DateOrder dateOrder,
        @Nullable DecimalMark decimal,
        @Nullable Boolean spread,
        @Nullable String unit,
        @Nullable String route,
        @Nullable String requestSize,
        @Nullable String serverColumn,
        @Nullable String logFormat) {
    public static final TraceOptions DETECT = new TraceOptions(null, null, null, null, null);

    public TraceOptions {
        if (unit != null && TimeUnits.of(unit).isEmpty()) {
            throw new InvalidInputException(
                    "unit", MessageText.quote(unit) + " is not a unit of time", "Give s, ms, us or ns");
        }
    }

    public TraceOptions(
            @Nullable String time,
            @Nullable String size,
            @Nullable DateOrder dateOrder,
            @Nullable DecimalMark decimal,
            @Nullable Boolean spread) {
        this(time, size, dateOrder, decimal, spread, null, null, null, null, null);
    }
}
