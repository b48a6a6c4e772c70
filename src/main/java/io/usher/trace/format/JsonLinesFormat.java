package io.usher.trace.format;

import io.usher.document.JacksonMappers;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.line.SkippedLineException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.json.JsonReadFeature;
import tools.jackson.databind.ObjectReader;

/**
 * One JSON object per line. A nested field's column is its path, such as request.duration. Of a list of objects the
 * last one counts, as in tries[].ip.
 */
record JsonLinesFormat(List<String> columns) implements LogFormat {
    private static final int MOST_COLUMNS = 2000;

    /** Python writes NaN, and people leave commas. Neither makes a record unclear. */
    private static final ObjectReader LENIENT = JacksonMappers.JSON
            .reader()
            .withFeatures(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA);

    /** What docker compose or syslog puts before a line. */
    private static final Pattern PREFIX =
            Pattern.compile("(?:[\\w.-]++ ++\\| (?:[\\d:.TZ-]{20,40} )?|[^{\",;\\t]{1,200}]: )(?=\\{)");

    static Optional<LogFormat> detect(List<String> sample) {
        List<Map<String, String>> records = sample.stream()
                .flatMap(line -> SkippedLineException.unless(() -> cells(line)).stream())
                .toList();
        return records.size() * 3L
                                < sample.stream()
                                        .filter(line -> line.strip().length() > 1)
                                        .count()
                        || records.isEmpty()
                ? Optional.empty()
                : Optional.of(new JsonLinesFormat(records.stream()
                        .flatMap(cells -> cells.keySet().stream())
                        .distinct()
                        .limit(MOST_COLUMNS)
                        .toList()));
    }

    @Override
    public String name() {
        return "JSON Lines";
    }

    @Override
    public boolean accessLog() {
        return columns.contains("request_time") || columns.stream().anyMatch(KnownColumnNames::isStatus);
    }

    @Override
    public Row row(String line) {
        return Row.of(cells(line));
    }

    static Map<String, String> cells(String line) {
        String text = line.strip();
        Matcher prefix = PREFIX.matcher(text);
        text = prefix.lookingAt() ? text.substring(prefix.end()) : text;
        if (!text.startsWith("{")) {
            throw SkippedLineException.stray("no JSON object", line);
        }
        Map<String, String> cells = new LinkedHashMap<>();
        try (JsonParser parser = LENIENT.createParser(text)) {
            parser.nextToken();
            flatten(parser, "", cells);
            if (!text.substring((int) parser.currentLocation().getCharOffset()).matches(",?")) {
                throw SkippedLineException.damaged("more than one JSON object", line);
            }
        } catch (JacksonException broken) {
            throw SkippedLineException.damaged("broken JSON", line);
        }
        return cells;
    }

    private static void flatten(JsonParser parser, String prefix, Map<String, String> cells) {
        for (String name = parser.nextName(); name != null; name = parser.nextName()) {
            JsonToken value = parser.nextToken();
            if (value == JsonToken.START_OBJECT) {
                flatten(parser, prefix + name + ".", cells);
            } else if (value == JsonToken.START_ARRAY) {
                for (JsonToken entry = parser.nextToken(); entry != JsonToken.END_ARRAY; entry = parser.nextToken()) {
                    if (entry == JsonToken.START_OBJECT) {
                        flatten(parser, prefix + name + "[].", cells);
                    } else {
                        parser.skipChildren();
                    }
                }
            } else {
                cells.put(prefix + name, parser.getString().strip());
            }
        }
    }
}
