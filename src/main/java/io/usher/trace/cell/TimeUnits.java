package io.usher.trace.cell;

import static java.util.Objects.requireNonNullElse;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Units of time, in seconds. */
public final class TimeUnits {
    private static final Map<String, Double> SECONDS = table(Map.of(
            1e-9, "ns nsec nanos nanoseconds",
            1e-6, "us µs μs usec micros microseconds",
            1e-3, "ms msec msecs millis milliseconds",
            1.0, "s sec secs seconds",
            60.0, "mins minutes",
            3600.0, "h hours"));

    /** Matches any spelling of a unit. */
    public static final String PATTERN =
            SECONDS.keySet().stream().sorted().collect(Collectors.joining("|", "(?:", ")(?!\\p{L})"));

    /** The end of duration_ms, "Duration (ms)" or durationInMs. */
    private static final Pattern LAST_WORD = Pattern.compile(
            "(?<=.)(?:[ _.(\\[/-]{1,3}(?:in[ _])?(\\p{L}{1,12})[)\\]]?|(?<=[a-z])(?:In)?([A-Z][a-z]{1,11}))$");

    private TimeUnits() {}

    private static Map<String, Double> table(Map<Double, String> spellings) {
        Map<String, Double> table = new HashMap<>();
        spellings.forEach((seconds, words) -> Stream.of(words.split(" ")).forEach(word -> table.put(word, seconds)));
        return table;
    }

    /** Such as "milliseconds". */
    public static String name(double seconds) {
        return SECONDS.entrySet().stream()
                .filter(unit -> unit.getValue() == seconds)
                .map(Map.Entry::getKey)
                .max(Comparator.comparingInt(String::length))
                .orElseThrow();
    }

    public static OptionalDouble of(String word) {
        Double seconds = SECONDS.get(word.toLowerCase(Locale.ROOT));
        return seconds == null ? OptionalDouble.empty() : OptionalDouble.of(seconds);
    }

    public static OptionalDouble inName(String column) {
        Matcher last = LAST_WORD.matcher(column);
        return last.find() ? of(requireNonNullElse(last.group(1), last.group(2))) : OptionalDouble.empty();
    }

    /** A column's name without the unit at its end. */
    static String stem(String column) {
        return inName(column).isPresent() ? LAST_WORD.matcher(column).replaceFirst("") : column;
    }
}
