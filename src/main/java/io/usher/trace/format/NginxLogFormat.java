package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.trace.line.SkippedLineException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The common or combined access log, with further fields after it. Those are named by their key, as in rt=0.123, or
 * known by their form: of the bare times, nginx users put $request_time first.
 */
public record NginxLogFormat(List<String> columns) implements LogFormat {
    private static final Pattern RECORD =
            Pattern.compile("\\[([^\\[\\]]{10,40})] +(?:[^\" ]++ +){0,3}\"[^\"]*+\" +(\\d{3}) +(\\d++|-)");
    private static final Pattern FIELD = Pattern.compile("(?:(\\w{1,64})[=:])?(?:\"([^\"]*+)\"|(\\S++))");
    private static final Pattern SECONDS = Pattern.compile("\\d++\\.\\d{3}");
    private static final Map<String, String> KEYS = Map.of("rt", "request_time", "urt", "upstream_response_time");

    public static Optional<LogFormat> detect(List<String> sample) {
        List<String> columns = sample.stream()
                .flatMap(line -> SkippedLineException.unless(() -> cells(line)).stream())
                .flatMap(cells -> cells.keySet().stream())
                .distinct()
                .limit(200)
                .toList();
        return columns.isEmpty() ? Optional.empty() : Optional.of(new NginxLogFormat(columns));
    }

    @Override
    public String name() {
        return "an nginx access log";
    }

    @Override
    public boolean accessLog() {
        return true;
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
        cells.put("status", record.group(2));
        cells.put("bytes", record.group(3));
        List<String> times = new ArrayList<>();
        Matcher field = FIELD.matcher(line).region(record.end(), line.length());
        while (field.find()) {
            String value = requireNonNullElse(field.group(2), field.group(3));
            if (field.group(1) != null && Character.isLetter(field.group(1).charAt(0))) {
                cells.putIfAbsent(KEYS.getOrDefault(field.group(1), field.group(1)), value);
            } else if (field.group(1) == null && SECONDS.matcher(value).matches()) {
                if (value.length() >= "1000000000.000".length()) {
                    cells.putIfAbsent("msec", value);
                } else {
                    times.add(value);
                }
            }
        }
        for (int i = 0; i < times.size(); i++) {
            cells.putIfAbsent(i == 0 ? "request_time" : "seconds" + (i + 1), times.get(i));
        }
        return cells;
    }
}
