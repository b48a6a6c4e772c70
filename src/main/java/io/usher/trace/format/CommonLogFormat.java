package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.line.SkippedLineException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * The common or combined access log, with further fields after it. Those are named by their key, as in rt=0.123, or
 * known by their form. Of the bare times, nginx users put $request_time first, and Gunicorn's %(L)s has six decimals.
 */
record CommonLogFormat(List<String> columns) implements LogFormat {
    /** A whole number at the end of a line with no other duration, such as Apache's %D. Its unit cannot be known. */
    private static final String LAST_FIELD = "last_field";

    private static final Pattern RECORD = Pattern.compile(
            "\\[([^\\[\\]]{10,40})] +(?:[^\" ]++ +){0,3}\"([^\"\\\\]*+(?:\\\\.[^\"\\\\]*+){0,100})\" +(\\d{3}) +(\\d++|-)");
    private static final Pattern FIELD = Pattern.compile(
            "(?:([A-Za-z]\\w{0,63})(?:=|:(?!/|\\d{2,5}(?![\\d.]))))?(?:\"([^\"]*+)\"|(\\S++(?:(?<=,) \\S++){0,9}))");
    private static final Pattern SECONDS = Pattern.compile("\\d++\\.\\d{3}(\\d{3})?");
    private static final Pattern ADDRESS =
            Pattern.compile("(?:[\\w.-]++|\\[[\\p{XDigit}:]++]):\\d{2,5}(?:(?:,| :) .*)?|unix:\\S++.*");
    private static final Pattern UPSTREAM_KEY = Pattern.compile("ua|up\\w*|backend|server|to");
    private static final Map<String, String> KEYS =
            Map.of("rt", "request_time", "urt", "upstream_response_time", "rl", "request_length");
    private static final int EPOCH_DIGITS = 10;

    static Optional<LogFormat> detect(List<String> sample) {
        List<String> columns = sample.stream()
                .flatMap(line -> SkippedLineException.unless(() -> cells(line)).stream())
                .flatMap(cells -> cells.keySet().stream())
                .distinct()
                .limit(200)
                .toList();
        return columns.isEmpty() ? Optional.empty() : Optional.of(new CommonLogFormat(columns));
    }

    @Override
    public String name() {
        return "an access log in the common format";
    }

    @Override
    public boolean accessLog() {
        return true;
    }

    /** Apache and Tomcat, whose %D is a whole number, log the time at which a request began. */
    @Override
    public Optional<String> column(ColumnRole role) {
        if (!columns.contains(LAST_FIELD) || columns.stream().anyMatch(KnownColumnNames::isDuration)) {
            return Optional.empty();
        }
        return Optional.ofNullable(Map.of(ColumnRole.SIZE, LAST_FIELD, ColumnRole.TIME, "time_local")
                .get(role));
    }

    @Override
    public Row row(String line) {
        return Row.of(cells(line));
    }

    private static Map<String, String> cells(String line) {
        Matcher record = RECORD.matcher(line);
        if (!record.find()) {
            throw SkippedLineException.stray("no request", line);
        }
        Map<String, String> cells = new LinkedHashMap<>();
        cells.put("time_local", record.group(1));
        cells.put("request", record.group(2));
        cells.put("status", record.group(3));
        cells.put("bytes", record.group(4));
        List<String> times = new ArrayList<>();
        String last = "";
        Matcher field = FIELD.matcher(line).region(record.end(), line.length());
        while (field.find()) {
            String key = field.group(1);
            String value = requireNonNullElse(field.group(2), field.group(3));
            last = key == null ? value : "";
            if (value.indexOf(':') > 0
                    && (key == null || UPSTREAM_KEY.matcher(key).matches())
                    && ADDRESS.matcher(value).matches()) {
                cells.putIfAbsent("upstream_addr", value);
            }
            if (value.indexOf('.') == EPOCH_DIGITS && SECONDS.matcher(value).matches()) {
                cells.putIfAbsent("msec", value);
            } else if (key == null && SECONDS.matcher(value).matches()) {
                times.add(value);
            }
            if (key != null) {
                cells.putIfAbsent(KEYS.getOrDefault(key, key), value);
            }
        }
        for (int i = 0; i < times.size(); i++) {
            cells.putIfAbsent(i == 0 ? "request_time" : "seconds" + (i + 1), times.get(i));
        }
        if (StringUtils.isNumeric(last)) {
            cells.put(LAST_FIELD, last);
        }
        return cells;
    }
}
