package io.usher.model.validation;

import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Checks on single fields. Each returns its value, and is written so that NaN fails it. */
public final class Require {
    private static final Pattern NAME =
            Pattern.compile("[^\\p{C}\\p{Z}]([^\\p{C}\\p{Zl}\\p{Zp}]{0,126}[^\\p{C}\\p{Z}])?");

    private Require() {}

    public static <T> T present(String field, @Nullable T value) {
        if (value == null) {
            throw new InvalidInputException(field, "is missing", "Add it");
        }
        return value;
    }

    public static double positive(String field, double value) {
        return between(field, value, Limits.SMALLEST, Limits.LARGEST, "a positive number");
    }

    public static double nonNegative(String field, double value) {
        return between(field, value, 0, Limits.LARGEST, "a number");
    }

    public static double finite(String field, double value) {
        return between(field, value, -Limits.LARGEST, Limits.LARGEST);
    }

    public static double between(String field, double value, double low, double high) {
        return between(field, value, low, high, "a number");
    }

    public static int between(String field, int value, int low, int high) {
        return (int) between(field, value, low, high, "a whole number");
    }

    private static double between(String field, double value, double low, double high, String kind) {
        if (!(value >= low && value <= high)) {
            throw new InvalidInputException(
                    field,
                    SignificantDigits.format(value) + " is out of range",
                    "Give " + kind + " from " + SignificantDigits.format(low) + " to "
                            + SignificantDigits.format(high));
        }
        return value;
    }

    /** An id or a name: safe to put in a header, a log line or a metric label. */
    public static String name(String field, String value) {
        if (!plain(value) && !NAME.matcher(value).matches()) {
            throw new InvalidInputException(
                    field,
                    MessageText.quote(value) + " is not a usable name",
                    "Use 1 to 128 printable characters, with no space at either end");
        }
        return value;
    }

    /** The name of an HTTP header. Proxies take the same characters in a variable's name. */
    public static String header(String field, String value) {
        if (!value.matches("[A-Za-z][A-Za-z0-9-]{0,63}")) {
            throw new InvalidInputException(
                    field, MessageText.quote(value) + " is not the name of a header", "Give one such as X-Real-IP");
        }
        return value;
    }

    /** A quick check that nearly every name passes, since a job's id is checked on each request. */
    private static boolean plain(String name) {
        for (int i = 0; i < name.length(); i++) {
            if (name.charAt(i) <= ' ' || name.charAt(i) > '~') {
                return false;
            }
        }
        return !name.isEmpty() && name.length() <= 128;
    }

    /** An immutable copy of a list of 1 to {@code limit} entries. */
    public static <T> List<T> entries(String field, List<T> list, int limit) {
        size(field, list.size(), limit);
        return List.copyOf(list);
    }

    public static void size(String field, int size, int limit) {
        if (size < 1 || size > limit) {
            throw new InvalidInputException(field, "has " + size + " entries", "Give from 1 to " + limit);
        }
    }

    public static List<Double> nonNegatives(String field, List<Double> list, int limit) {
        for (int i = 0; i < list.size(); i++) {
            nonNegative(field + "[" + i + "]", list.get(i));
        }
        return entries(field, list, limit);
    }

    /** A check of a number that may be left out. */
    public static @Nullable Double optional(String field, @Nullable Double value, BiConsumer<String, Double> check) {
        if (value != null) {
            check.accept(field, value);
        }
        return value;
    }

    /** None negative, and none below the one before it. The list may be empty. */
    public static List<Double> rising(String field, List<Double> list) {
        for (int i = 1; i < list.size(); i++) {
            if (list.get(i) < list.get(i - 1)) {
                throw new InvalidInputException(
                        field + "[" + i + "]", "is below the one before it", "List them in rising order");
            }
        }
        return list.isEmpty() ? List.of() : nonNegatives(field, list, Limits.SERVERS);
    }

    /** Relative shares: none negative, and not all zero. */
    public static List<Double> weights(String field, List<Double> list) {
        List<Double> weights = nonNegatives(field, list, Limits.SERVERS);
        if (Collections.max(weights) < Limits.SMALLEST) {
            throw new InvalidInputException(field, "are all zero", "Make at least one positive");
        }
        return weights;
    }

    /** Probabilities sum to 1, up to the rounding of someone who types 0.333 for a third. */
    public static void sumsToOne(String field, String reason, double sum) {
        if (!(Math.abs(sum - 1) <= 1.5e-3)) {
            throw new InvalidInputException(field, reason + SignificantDigits.format(sum), "Make them sum to 1");
        }
    }

    /** No two entries of {@code list} have the same {@code key}. */
    public static void distinct(String list, String key, List<String> values) {
        Set<String> seen = new HashSet<>();
        for (int i = 0; i < values.size(); i++) {
            if (!seen.add(values.get(i))) {
                throw new InvalidInputException(
                        list + "[" + i + "]." + key,
                        MessageText.quote(values.get(i)) + " appears twice",
                        "List each once");
            }
        }
    }
}
