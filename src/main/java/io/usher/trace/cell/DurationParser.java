package io.usher.trace.cell;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations in days, hours, minutes and seconds, as Slurm and Python write them: 1-03:46:40, or 1 day, 3:46:40. */
public final class DurationParser {
    private static final Pattern DURATION =
            Pattern.compile("(?:(\\d{1,5})(?:-| days?,? ))?(\\d{1,6}):([0-5]\\d):([0-5]\\d(?:\\.\\d{1,9})?)");

    private DurationParser() {}

    /** NaN if the text is none. */
    public static double seconds(String text) {
        Matcher parts = DURATION.matcher(text);
        if (!parts.matches()) {
            return Double.NaN;
        }
        double days = parts.group(1) == null ? 0 : Integer.parseInt(parts.group(1));
        return DateParser.DAY * days
                + 3600.0 * Integer.parseInt(parts.group(2))
                + 60 * Integer.parseInt(parts.group(3))
                + Double.parseDouble(parts.group(4));
    }
}
