package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.line.SkippedLineException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * The common or combined access log, with further fields after it. Those are named by their key, as in rt=0.123, or
 * known by their form. Of the bare times, nginx users put $request_time first, and Gunicorn's %(L)s has six decimals.
 * php-fpm writes the same, but with no brackets around the time and no bytes.
 *
 * @param mayBeMilliseconds whether the bare times could as well be morgan's, which have the same three decimals
 */
record CommonLogFormat(List<String> columns, boolean mayBeMilliseconds) implements LogFormat {
    /** A whole number at the end of a line with no other duration, such as Apache's %D. Its unit cannot be known. */
    private static final String LAST_FIELD = "last_field";

    private static final String REQUEST_TIME = "request_time";
    private static final String REQUEST =
            " +(?:[^\" ]++ +){0,3}\"([^\"\\\\]*+(?:\\\\.[^\"\\\\]*+){0,100})\" +(\\d{3})(?!\\S)(?: +(\\d++|-)(?!\\S))?";
    private static final Pattern RECORD = Pattern.compile("\\[([^\\[\\]]{10,40})]" + REQUEST);
    private static final Pattern PHP_FPM_RECORD = Pattern.compile("(\\d\\d/\\w{3}/[\\d:]{13} [+-]\\d{4})" + REQUEST);
    private static final Pattern ADDRESS =
            Pattern.compile("(?:[\\w.-]++|\\[[\\p{XDigit}:]++]):\\d{2,5}(?:(?:,| :) .*)?|unix:\\S++.*");
    private static final Pattern UPSTREAM_KEY = Pattern.compile("ua|up\\w*|backend|server|to");
    private static final Pattern NAMED_REQUEST_TIME = Pattern.compile(" (?:rt|request_time)[=:]");
    private static final Map<String, String> KEYS =
            Map.of("rt", REQUEST_TIME, "urt", "upstream_response_time", "rl", "request_length");

    private static final int EPOCH_DIGITS = 10;

    static Optional<LogFormat> detect(List<String> sample) {
        List<Map<String, String>> records = sample.stream()
                .flatMap(line -> SkippedLineException.unless(() -> cells(line)).stream())
                .toList();
        List<String> columns = records.stream()
                .flatMap(cells -> cells.keySet().stream())
                .distinct()
                .limit(200)
                .toList();
        boolean nginx = Stream.of("msec", "upstream_addr", "seconds2").anyMatch(columns::contains)
                || sample.stream()
                        .anyMatch(line -> NAMED_REQUEST_TIME.matcher(line).find());
        long large = records.stream()
                .filter(cells -> cells.getOrDefault(REQUEST_TIME, "").matches("[1-9]\\d*\\.\\d{3}"))
                .count();
        return columns.isEmpty()
                ? Optional.empty()
                : Optional.of(new CommonLogFormat(columns, !nginx && 2 * large > records.size()));
    }

    @Override
    public String name() {
        return "an access log in the common format";
    }

    @Override
    public boolean accessLog() {
        return true;
    }

    @Override
    public OptionalDouble unit(String column) {
        return mayBeMilliseconds && column.equals(REQUEST_TIME) ? OptionalDouble.empty() : LogFormat.super.unit(column);
    }

    /** Apache and Tomcat, whose %D is a whole number, log the time at which a request began. */
    @Override
    public Optional<String> column(ColumnRole role) {
        if (!columns.contains(LAST_FIELD) || columns.stream().anyMatch(KnownColumnNames::isDuration)) {
            return Optional.empty();
        }
        return Optional.ofNullable(Map.of(ColumnRole.SIZE, LAST_FIELD, ColumnRole.TIME, columns.get(0))
                .get(role));
    }

    @Override
    public Row row(String line) {
        return Row.of(cells(line));
    }

    private static Map<String, String> cells(String line) {
        Matcher record = RECORD.matcher(line);
        if (!record.find() && !record.usePattern(PHP_FPM_RECORD).reset().find()) {
            throw SkippedLineException.stray("no request", line);
        }
        Map<String, String> cells = new LinkedHashMap<>();
        cells.put(record.pattern() == RECORD ? "time_local" : "received", record.group(1));
        cells.put("request", record.group(2));
        cells.put("status", record.group(3));
        cells.put("bytes", requireNonNullElse(record.group(4), ""));
        List<String> times = new ArrayList<>();
        TrailingFields field = new TrailingFields(line, record.end());
        while (field.next()) {
            String key = field.key();
            String value = field.value();
            if (value.indexOf(':') > 0
                    && (key == null || UPSTREAM_KEY.matcher(key).matches())
                    && ADDRESS.matcher(value).matches()) {
                cells.putIfAbsent("upstream_addr", value);
            }
            if (value.indexOf('.') == EPOCH_DIGITS && isSeconds(value)) {
                cells.putIfAbsent("msec", value);
            } else if (key == null && isSeconds(value)) {
                times.add(value);
            } else if (key == null && NumberParser.hasUnit(value)) {
                cells.putIfAbsent("duration", value);
            }
            if (key != null) {
                cells.putIfAbsent(KEYS.getOrDefault(key, key), value);
            }
        }
        for (int i = 0; i < times.size(); i++) {
            cells.putIfAbsent(i == 0 ? REQUEST_TIME : "seconds" + (i + 1), times.get(i));
        }
        if (field.key() == null && StringUtils.isNumeric(field.value())) {
            cells.put(LAST_FIELD, field.value());
        }
        return cells;
    }

    /** nginx writes three decimals, Rack four and Gunicorn six. */
    private static boolean isSeconds(String value) {
        int point = value.indexOf('.');
        int decimals = value.length() - point - 1;
        return point > 0 && decimals >= 3 && decimals <= 6 && NumberParser.isDecimal(value);
    }
}
