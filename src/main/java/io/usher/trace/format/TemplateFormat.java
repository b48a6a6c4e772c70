package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.TimeUnits;
import io.usher.trace.line.SkippedLineException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lines that follow a template in the style of nginx's log_format, such as {@code [$time] "$request" $status
 * $duration}. A variable runs up to the character that follows it in the template, and takes a unit of time along.
 * {@code $_} skips any text, and a line may go on past the template's end.
 */
final class TemplateFormat implements LogFormat {
    private static final Pattern VARIABLE = Pattern.compile("\\$(?:\\{(\\w+)}|(\\w+))");
    private static final Pattern UNIT = Pattern.compile(" ?(" + TimeUnits.PATTERN + ")(?![=:])");

    /** Where a template has no request of its own, the last quoted one on the line is taken. */
    private static final Pattern REQUEST = Pattern.compile("\"([A-Z]{3,10} [^\" ]++)");

    /** A program that writes to a terminal may set some fields in colour. */
    private static final Pattern COLOUR = Pattern.compile("\\e\\[[\\d;]*+m");

    /** These bound the time that one line can take, since each skip may have to try every place in it. */
    private static final int LONGEST_TEMPLATE = 2000;

    private static final int MOST_SKIPS = 2;
    private static final int LONGEST_SKIP = 1000;
    private static final int LONGEST_LINE = 32_768;

    /** nginx lists each server that it tried, as in "a, b" or "a : b". */
    private static final String FURTHER_ENTRIES = "(?:(?:(?<=,) | : )[^ ]++){0,9}";

    private static final String ZONE = "(?: [+-]\\d{4})?";
    private static final String UNIT_AFTER_A_NUMBER = "(?:(?<=\\d) " + TimeUnits.PATTERN + "(?![^ ]))?";

    private final Map<String, Integer> groups = new LinkedHashMap<>();
    private final Map<String, OptionalDouble> units = new HashMap<>();
    private final List<Part> parts = new ArrayList<>();
    private final Pattern pattern;

    /** A variable, or the text between two. */
    private record Part(String written, String regex) {}

    TemplateFormat(String template) {
        String[] literals = VARIABLE.split(template, -1);
        List<String> names = VARIABLE.matcher(template)
                .results()
                .map(variable -> requireNonNullElse(variable.group(1), variable.group(2)))
                .toList();
        if (names.isEmpty() || template.length() > LONGEST_TEMPLATE || Collections.frequency(names, "_") > MOST_SKIPS) {
            throw new InvalidInputException(
                    "logFormat",
                    "has no variable, has over " + MOST_SKIPS + " of $_, or is over " + LONGEST_TEMPLATE
                            + " characters",
                    "Give one such as " + LogFormats.EXAMPLE);
        }
        parts.add(new Part(literals[0], literals[0].isEmpty() ? "^" : literal(literals[0])));
        for (int i = 0; i < names.size(); i++) {
            String name = names.get(i);
            String after = literals[i + 1];
            groups.putIfAbsent(name, i + 1);
            Matcher unit = UNIT.matcher(after);
            if (unit.lookingAt()) {
                units.putIfAbsent(name, TimeUnits.of(unit.group(1)));
            }
            parts.add(new Part("$" + name, "(" + value(name, literals[i], after, i + 1 == names.size()) + ")"));
            parts.add(new Part(after, literal(after)));
        }
        groups.remove("_");
        pattern = upTo(parts.size());
    }

    private Pattern upTo(int count) {
        return Pattern.compile(parts.stream().limit(count).map(Part::regex).collect(Collectors.joining()));
    }

    private static String literal(String text) {
        return Stream.of(text.split(" +", -1)).map(Pattern::quote).collect(Collectors.joining(" ++"));
    }

    private static String value(String name, String before, String after, boolean last) {
        if (name.equals("_")) {
            return ".{0," + LONGEST_SKIP + "}?";
        }
        if (after.isEmpty() && !last) {
            throw new InvalidInputException(
                    "logFormat", "has nothing between $" + name + " and the next variable", "Put them under one name");
        }
        if (after.startsWith("\"")) {
            return "[^\"\\\\]*+(?:\\\\.[^\"\\\\]*+){0,100}";
        }
        if (after.isEmpty() || after.startsWith(" ")) {
            return "[^ ]*+"
                    + (name.equals("time_local")
                            ? ZONE
                            : name.startsWith("upstream_") ? FURTHER_ENTRIES : UNIT_AFTER_A_NUMBER);
        }
        char end = after.charAt(0);
        if (Character.isLetter(end)) {
            return "[\\d.]++";
        }
        boolean spaced = before.endsWith("[") || before.endsWith("(") || ",;|\t".indexOf(end) >= 0;
        return "[^" + (spaced ? "" : " ") + "\\x{" + Integer.toHexString(end) + "}]{0,2000}+";
    }

    /** Says where the template stops fitting a line that it does not match. */
    String mismatch(String line) {
        int fitting = parts.size() - 1;
        Matcher fit = matcher(upTo(fitting), line);
        while (!fit.find()) {
            fit = matcher(upTo(--fitting), line);
        }
        String expected = "the template has " + MessageText.quote(parts.get(fitting).written);
        if (fitting == 0) {
            return "It stops at the start, where " + expected;
        }
        String rest = line.substring(fit.end());
        int variable = fitting / 2;
        return "It stops after "
                + (variable == 0
                        ? MessageText.quote(parts.get(0).written)
                        : parts.get(2 * variable - 1).written + " = " + MessageText.quote(fit.group(variable)))
                + ", where " + expected + " and the line "
                + (rest.isEmpty() ? "ends" : "has " + MessageText.quote(rest));
    }

    private static Matcher matcher(Pattern pattern, String line) {
        String plain = line.indexOf('\033') < 0 ? line : COLOUR.matcher(line).replaceAll("");
        return pattern.matcher(plain).region(0, Math.min(plain.length(), LONGEST_LINE));
    }

    @Override
    public String name() {
        return "a log in the given format";
    }

    @Override
    public List<String> columns() {
        return Stream.concat(groups.keySet().stream(), Stream.of("request"))
                .distinct()
                .toList();
    }

    @Override
    public OptionalDouble unit(String column) {
        return units.getOrDefault(column, LogFormat.super.unit(column));
    }

    @Override
    public boolean accessLog() {
        return true;
    }

    @Override
    public Row row(String line) {
        Matcher record = matcher(pattern, line);
        if (!record.find()) {
            throw SkippedLineException.stray("no request", line);
        }
        return column -> {
            Integer group = groups.get(column);
            return group != null ? record.group(group) : column.equals("request") ? request(line) : "";
        };
    }

    private static String request(String line) {
        return REQUEST.matcher(line)
                .results()
                .reduce((first, second) -> second)
                .map(found -> found.group(1))
                .orElse("");
    }
}
