package io.usher.trace.cell;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Numbers as people and programs write them. */
public final class NumberParser {
    private static final int LONGEST = 48;
    private static final Pattern PLAIN = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d{1,3})?");
    private static final Pattern GROUPED =
            Pattern.compile("[-+]?[1-9]\\d{0,2}((,\\d\\d)*,\\d{3}|([, '’])\\d{3}(\\3\\d{3})*)(\\.\\d*)?");
    private static final Pattern WITH_UNIT = Pattern.compile("(.*\\d) ?(\\p{L}+)");

    /** Go writes a duration of a minute or more in this way: 1m30s, or 2h0m5s. */
    private static final Pattern MINUTES_AND_SECONDS = Pattern.compile("(?:(\\d{1,6})h)?(\\d{1,6})m([\\d.]++s)");

    private NumberParser() {}

    /** Whether the text is digits, with at most one point among them. */
    public static boolean isDecimal(String text) {
        int points = 0;
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (next == '.' ? ++points > 1 : next < '0' || next > '9') {
                return false;
            }
        }
        return text.length() > points;
    }

    /** Whether the text is a number that ends in a unit of time. */
    public static boolean hasUnit(String text) {
        return !text.isEmpty()
                && Character.isLetter(text.charAt(text.length() - 1))
                && (Character.isDigit(text.charAt(0)) || "+-−.,".indexOf(text.charAt(0)) >= 0)
                && isNumber(text);
    }

    /** The number as Java writes it, or null if under this mark the text is none. */
    public static @Nullable String plain(String text, DecimalMark mark) {
        if (text.length() > LONGEST) {
            return null;
        }
        String pointed = mark == DecimalMark.POINT
                ? text
                : text.replace('.', '\0').replace(',', '.').replace('\0', ',');
        pointed = pointed.replace('−', '-');
        if (isDecimal(pointed) || PLAIN.matcher(pointed).matches()) {
            return pointed;
        }
        return GROUPED.matcher(pointed).matches() ? pointed.replaceAll("[, '’]", "") : null;
    }

    /** In seconds if the text ends in a unit of time, and otherwise times {@code unit}. NaN if it is no number. */
    public static double value(String text, DecimalMark mark, double unit) {
        String plain = plain(text, mark);
        if (plain != null) {
            return Double.parseDouble(plain) * unit;
        }
        if (text.length() > LONGEST) {
            return Double.NaN;
        }
        Matcher parts = MINUTES_AND_SECONDS.matcher(text);
        if (parts.matches()) {
            return 3600.0 * Integer.parseInt(requireNonNullElse(parts.group(1), "0"))
                    + 60.0 * Integer.parseInt(parts.group(2))
                    + value(parts.group(3), mark, 1);
        }
        Matcher suffixed = WITH_UNIT.matcher(text);
        return suffixed.matches()
                ? value(suffixed.group(1), mark, TimeUnits.of(suffixed.group(2)).orElse(Double.NaN))
                : Double.NaN;
    }

    public static boolean isNumber(String text) {
        return Stream.of(DecimalMark.values()).anyMatch(mark -> !Double.isNaN(value(text, mark, 1)));
    }
}
