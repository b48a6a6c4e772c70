package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.validation.InvalidInputException;
import io.usher.trace.line.SkippedLineException;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lines that follow a template in the style of nginx's log_format, such as {@code [$time] "$request" $status
 * $duration}. A variable runs up to the character that follows it in the template. {@code $_} skips any text, and a
 * line may go on past the template's end.
 */
final class TemplateFormat implements LogFormat {
    private static final Pattern VARIABLE = Pattern.compile("\\$(?:\\{(\\w+)}|(\\w+))");

    /** Where a template has no request of its own, the last quoted one on the line is taken. */
    private static final Pattern REQUEST = Pattern.compile("\"([A-Z]{3,10} [^\" ]++)");

    /** These bound the time that one line can take, since each skip may have to try every place in it. */
    private static final int LONGEST_TEMPLATE = 2000;

    private static final int MOST_SKIPS = 2;
    private static final int LONGEST_SKIP = 1000;
    private static final int LONGEST_LINE = 32_768;

    /** nginx lists each server that it tried, as in "a, b" or "a : b". */
    private static final String FURTHER_ENTRIES = "(?:(?:(?<=,) | : )[^ ]++){0,9}";

    private static final String ZONE = "(?: [+-]\\d{4})?";

    private final Map<String, Integer> groups = new LinkedHashMap<>();
    private final Pattern pattern;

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
        StringBuilder regex = new StringBuilder(literals[0].isEmpty() ? "^" : literal(literals[0]));
        for (int i = 0; i < names.size(); i++) {
            groups.putIfAbsent(names.get(i), i + 1);
            regex.append('(')
                    .append(value(names.get(i), literals[i], literals[i + 1], i + 1 == names.size()))
                    .append(')')
                    .append(literal(literals[i + 1]));
        }
        groups.remove("_");
        pattern = Pattern.compile(regex.toString());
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
            return "[^ ]*+" + (name.equals("time_local") ? ZONE : name.startsWith("upstream_") ? FURTHER_ENTRIES : "");
        }
        char end = after.charAt(0);
        if (Character.isLetter(end)) {
            return "[\\d.]++";
        }
        boolean spaced = before.endsWith("[") || before.endsWith("(") || ",;|\t".indexOf(end) >= 0;
        return "[^" + (spaced ? "" : " ") + "\\x{" + Integer.toHexString(end) + "}]{0,2000}+";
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
    public boolean accessLog() {
        return true;
    }

    @Override
    public Row row(String line) {
        Matcher record = pattern.matcher(line).region(0, Math.min(line.length(), LONGEST_LINE));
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
