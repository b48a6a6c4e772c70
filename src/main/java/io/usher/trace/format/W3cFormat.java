package io.usher.trace.format;

import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The W3C extended log format. A #Fields line names the columns, and a later one may change them. */
final class W3cFormat implements LogFormat {
    private static final String FIELDS = "#Fields:";
    private static final Pattern SPACES = Pattern.compile("\\s+");

    private final List<String> columns;
    private List<String> current;

    private W3cFormat(List<String> columns) {
        this.columns = columns;
        current = columns;
    }

    static Optional<LogFormat> detect(List<String> sample) {
        return sample.stream()
                .map(String::strip)
                .filter(line -> line.startsWith(FIELDS))
                .findFirst()
                .map(line -> new W3cFormat(fields(line)));
    }

    private static List<String> fields(String line) {
        return List.of(SPACES.split(line.substring(FIELDS.length()).strip()));
    }

    @Override
    public String name() {
        return "a W3C extended log";
    }

    @Override
    public List<String> columns() {
        return columns;
    }

    @Override
    public boolean accessLog() {
        return true;
    }

    @Override
    public Row row(String line) {
        String text = line.strip();
        List<String> names = text.startsWith(FIELDS) ? fields(text) : current;
        current = names;
        if (text.startsWith("#")) {
            throw SkippedLineException.quiet();
        }
        String[] cells = SPACES.split(text, -1);
        if (cells.length != names.size()) {
            throw SkippedLineException.damaged("other than " + names.size() + " fields", line);
        }
        return column -> names.contains(column) ? cells[names.indexOf(column)] : "";
    }
}
