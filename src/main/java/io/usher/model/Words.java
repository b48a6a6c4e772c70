package io.usher.model;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Pieces of messages: numbers, users' text, and suggestions for a mistyped name. */
public final class Words {
    private static final int LONGEST_QUOTE = 64;
    private static final int LONGEST_LIST = 16;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{C}\\p{Zl}\\p{Zp}]");

    private Words() {}

    /** At most six significant digits, with no trailing zeros. */
    public static String number(double value) {
        if (!Double.isFinite(value)) {
            return Double.isNaN(value) ? "a value that is not a number" : "an infinite value";
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(6)).stripTrailingZeros();
        double size = Math.abs(value);
        return size >= 1e-6 && size < 1e10
                ? rounded.toPlainString()
                : rounded.toString().replace("E+", "e").replace('E', 'e');
    }

    /** To six significant digits, for a figure that people will read. */
    public static double rounded(double value) {
        return Double.isFinite(value) ? rounded(value, 6) : value;
    }

    /** A finite value, to this many significant digits. */
    public static double rounded(double value, int digits) {
        return new BigDecimal(value, new MathContext(digits)).doubleValue();
    }

    /** A field's name as an option or a setting spells it: dateOrder is date-order. */
    public static String dashed(String field) {
        return field.replaceAll("([A-Z])", "-$1").toLowerCase(Locale.ROOT);
    }

    /** Such as "1 job" or "12,000 jobs". */
    public static String count(long count, String noun) {
        return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
    }

    /** Users' text, short and on one line. */
    public static String quote(String text) {
        return "'" + printable(text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "..." : text) + "'";
    }

    /** The text with each control character replaced, so that it cannot forge a log line. */
    public static String printable(String text) {
        return UNPRINTABLE.matcher(text).replaceAll("?");
    }

    public static String list(Collection<String> names) {
        String first = names.stream().limit(LONGEST_LIST).collect(Collectors.joining(", "));
        return names.size() > LONGEST_LIST ? first + " and " + (names.size() - LONGEST_LIST) + " more" : first;
    }

    /** The fix for a name that is not among the known ones: the nearest of them, and the choices. */
    public static String suggest(String given, Collection<String> known) {
        if (known.isEmpty()) {
            return "Leave it out";
        }
        String lower =
                given.substring(0, Math.min(given.length(), 2 * LONGEST_QUOTE)).toLowerCase(Locale.ROOT);
        ToIntFunction<String> distance =
                name -> LevenshteinDistance.getDefaultInstance().apply(lower, name.toLowerCase(Locale.ROOT));
        String nearest = Collections.min(known, Comparator.comparingInt(distance));
        boolean close = distance.applyAsInt(nearest) <= Math.max(2, Math.max(lower.length(), nearest.length()) / 2);
        return (close ? "Did you mean " + quote(nearest) + "? " : "") + "Use one of: " + list(known);
    }

    /** How an enum constant is spelled in a document. */
    public static String spelling(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
