package io.usher.trace.cell;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Parses the dates of one column. Most fall in the same minute as the one before, and then only the seconds are read.
 */
public final class RepeatedDateParser {
    private final DateOrder order;
    private String minute = "";
    private @Nullable Instant startOfMinute;

    public RepeatedDateParser(DateOrder order) {
        this.order = order;
    }

    /** Gives what {@link DateParser#parse} gives. */
    public @Nullable Instant parse(String text) {
        int colon = text.lastIndexOf(':');
        while (colon >= 5 && text.charAt(colon - 3) != ':') {
            colon = text.lastIndexOf(':', colon - 1);
        }
        int end = digitsEnd(text, colon + 1);
        if (colon < 5
                || end != colon + 3
                || text.charAt(colon + 1) > '5'
                || text.length() > DateParser.LONGEST
                || !secondsOfClock(text, colon)) {
            return DateParser.parse(text, order);
        }
        long nanos = Integer.parseInt(text, colon + 1, end, 10) * 1_000_000_000L;
        if (end < text.length()
                && (text.charAt(end) == '.' || text.charAt(end) == ',')
                && digitsEnd(text, end + 1) > end + 1) {
            int from = end + 1;
            end = digitsEnd(text, from);
            for (int at = from, weight = 100_000_000; at < end; at++, weight /= 10) {
                nanos += (long) weight * (text.charAt(at) - '0');
            }
        }
        String own = text.substring(0, colon + 1) + "00" + text.substring(end);
        if (!own.equals(minute)) {
            minute = own;
            startOfMinute = DateParser.parse(own, order);
        }
        return startOfMinute == null ? null : startOfMinute.plusNanos(nanos);
    }

    /** In 16/Nov/2023:23:59 the last field follows two colons too, but what stands before them is a year. */
    private static boolean secondsOfClock(String text, int colon) {
        return colon < 6 || !Character.isDigit(text.charAt(colon - 6));
    }

    private static int digitsEnd(String text, int from) {
        int end = from;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
            end++;
        }
        return end;
    }
}
