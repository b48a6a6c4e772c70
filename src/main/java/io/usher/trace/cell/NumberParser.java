package io.usher.trace.cell;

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

    private NumberParser() {}

    /** The number as Java writes it, or null if under this mark the text is none. */
    public static @Nullable String plain(String text, DecimalMark mark) {
        if (text.length() > LONGEST) {
            return null;
        }
        String pointed = mark == DecimalMark.POINT
                ? text
                : text.replace('.', '\0').replace(',', '.').replace('\0', ',');
        pointed = pointed.replace('−', '-');
        if (PLAIN.matcher(pointed).matches()) {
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
        Matcher suffixed = WITH_UNIT.matcher(text);
        return text.length() <= LONGEST && suffixed.matches()
                ? value(suffixed.group(1), mark, TimeUnits.of(suffixed.group(2)).orElse(Double.NaN))
                : Double.NaN;
    }

    public static boolean isNumber(String text) {
        return Stream.of(DecimalMark.values()).anyMatch(mark -> !Double.isNaN(value(text, mark, 1)));
    }
}
