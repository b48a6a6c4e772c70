package io.usher.trace.cell;

import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Dates and times of day in their common spellings. One without a zone is taken as it stands. */
public final class DateParser {
    public static final int DAY = 86_400;

    static final int LONGEST = 64;
    private static final Pattern COMPACT =
            Pattern.compile("((?:19|20)\\d\\d)(\\d\\d)(\\d\\d)[T _-]?(\\d\\d)(\\d\\d)(\\d\\d)(?!\\d)");
    private static final Pattern CLOCK = Pattern.compile(
            "T?(?<!\\d)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?"
                    + "(?: ?(?<half>[AaPp])\\.?[Mm]\\.?)?(?: ?(?:UTC|GMT)?(?<offset>Z|[+-]\\d\\d(?::?\\d\\d)?))?(?: (?<zone>[A-Z]{3,4})\\b)?");
    private static final Pattern SEPARATORS = Pattern.compile("(?:(?<=\\d)(?:st|nd|rd|th)\\b|[-/.,: _\\[\\]])+");
    private static final Pattern IDLE_WORD = Pattern.compile("|at|(mon|tue|wed|thu|fri|sat|sun)[a-z]*");
    private static final Pattern DIGITS = Pattern.compile("\\d{1,4}");
    private static final DateTimeFormatter ZONE_NAME = DateTimeFormatter.ofPattern("z", Locale.ENGLISH);

    /** Where a log leaves the year out. Any leap year would do. */
    private static final int SOME_YEAR = 2000;

    private DateParser() {}

    /** Null if the text is none. A time of day alone falls on the first day of 1970. */
    public static @Nullable Instant parse(String given, DateOrder order) {
        if (given.length() > LONGEST) {
            return null;
        }
        String text = given.indexOf(':') < 0 ? COMPACT.matcher(given).replaceFirst("$1-$2-$3 $4:$5:$6") : given;
        Matcher clock = CLOCK.matcher(text);
        try {
            if (!clock.find()) {
                return date(words(text), order, false).atStartOfDay().toInstant(ZoneOffset.UTC);
            }
            List<String> words = words(text.substring(0, clock.start()) + " " + text.substring(clock.end()));
            return (words.isEmpty() ? LocalDate.EPOCH : date(words, order, true))
                    .atTime(time(clock))
                    .atZone(zone(clock))
                    .toInstant();
        } catch (DateTimeException none) {
            return null;
        }
    }

    public static boolean isDate(String text) {
        return Stream.of(DateOrder.values()).anyMatch(order -> parse(text, order) != null);
    }

    private static List<String> words(String text) {
        return SEPARATORS
                .splitAsStream(text.toLowerCase(Locale.ROOT))
                .filter(word -> !IDLE_WORD.matcher(word).matches())
                .toList();
    }

    private static LocalDate date(List<String> words, DateOrder order, boolean yearOptional) {
        List<String> digits =
                words.stream().filter(word -> DIGITS.matcher(word).matches()).toList();
        int[] numbers = digits.stream().mapToInt(Integer::parseInt).toArray();
        boolean yearFirst = !digits.isEmpty() && digits.get(0).length() == 4;
        if (words.size() == 3 && numbers.length == 3) {
            int day = order == DateOrder.DAY_FIRST ? 0 : 1;
            return yearFirst
                    ? LocalDate.of(numbers[0], numbers[1], numbers[2])
                    : LocalDate.of(year(numbers[2]), numbers[1 - day], numbers[day]);
        }
        if (words.size() != numbers.length + 1 || numbers.length > 2 || numbers.length < (yearOptional ? 1 : 2)) {
            throw new DateTimeException("not a date");
        }
        Month month = month(words.stream()
                .filter(word -> !digits.contains(word))
                .findFirst()
                .orElseThrow());
        if (numbers.length == 1) {
            return LocalDate.of(SOME_YEAR, month, numbers[0]);
        }
        return yearFirst
                ? LocalDate.of(numbers[0], month, numbers[1])
                : LocalDate.of(year(numbers[1]), month, numbers[0]);
    }

    private static int year(int written) {
        return written >= 100 ? written : written + (written < 70 ? 2000 : 1900);
    }

    private static Month month(String word) {
        return Stream.of(Month.values())
                .filter(month -> word.length() >= 3 && month.name().regionMatches(true, 0, word, 0, word.length()))
                .findFirst()
                .orElseThrow(() -> new DateTimeException("not a month"));
    }

    private static LocalTime time(Matcher clock) {
        int hour = Integer.parseInt(clock.group("hour"));
        String half = clock.group("half");
        String fraction = (requireNonNullElse(clock.group("fraction"), "") + "000000000").substring(0, 9);
        int second = Integer.parseInt(requireNonNullElse(clock.group("second"), "0"));
        return LocalTime.of(
                half == null ? hour : hour % 12 + (half.equalsIgnoreCase("p") ? 12 : 0),
                Integer.parseInt(clock.group("minute")),
                second == 60 ? 59 : second,
                Integer.parseInt(fraction));
    }

    private static ZoneId zone(Matcher clock) {
        if (clock.group("offset") != null) {
            return ZoneOffset.of(clock.group("offset"));
        }
        return clock.group("zone") == null ? ZoneOffset.UTC : ZoneId.from(ZONE_NAME.parse(clock.group("zone")));
    }
}
