package io.usher.trace.format;

import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The W3C extended log format. A #Fields line names the columns, and a later one may change them. */
final class W3cFormat implements LogFormat {
    private static final String FIELDS = "#Fields:";
    private static final String SOFTWARE = "#Software:";

    /** A field is a word, or a quoted text in which quotes are doubled. */
    private static final Pattern FIELD = Pattern.compile("(?:\"[^\"]*+\"){1,100}+(?!\\S)|\\S++");

    private final List<String> columns;
    private final String software;
    private List<String> current;

    private W3cFormat(List<String> columns, String software) {
        this.software = software;
        this.columns = columns;
        current = columns;
    }

    static Optional<LogFormat> detect(List<String> sample) {
        return directive(sample, FIELDS)
                .map(names ->
                        new W3cFormat(fields(names), directive(sample, SOFTWARE).orElse("")));
    }

    private static Optional<String> directive(List<String> sample, String name) {
        return sample.stream()
                .map(String::strip)
                .filter(line -> line.startsWith(name))
                .findFirst()
                .map(line -> line.substring(name.length()).strip());
    }

    private static List<String> fields(String text) {
        return FIELD.matcher(text).results().map(MatchResult::group).toList();
    }

    /** The program that wrote it, or an empty text. */
    String software() {
        return software;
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
        List<String> names = text.startsWith(FIELDS) ? fields(text.substring(FIELDS.length())) : current;
        current = names;
        if (text.startsWith("#")) {
            throw SkippedLineException.quiet();
        }
        List<String> cells = fields(text);
        if (cells.size() != names.size()) {
            throw SkippedLineException.damaged("other than " + names.size() + " fields", line);
        }
        return column -> names.contains(column) ? cells.get(names.indexOf(column)) : "";
    }
}
