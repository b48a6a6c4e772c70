package io.usher.trace.format;

import static java.util.Objects.requireNonNullElse;

import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The lines of Rails's own log. Of all that it writes, only "Started" and "Completed" have cells of a request. */
final class RailsFormat implements LogFormat {
    /** Ruby's logger may put its time and process first. The tags, such as a request's id, come next. */
    private static final Pattern LINE = Pattern.compile(
            "(?:I, \\[(?<time>[^ \\]]++) ++#(?<pid>\\d++)] ++INFO -- [^:]*+: )?(?<tags>(?:\\[[^\\]]{0,200}+] ){0,9}+)"
                    + "(?:Started (?<method>[A-Z]++) \"(?<path>[^\"]*+)\" for \\S*+ at (?<start>.++)"
                    + "|Completed (?<status>\\d{3}) [\\w '-]{0,40}?in (?<duration>[\\d.]++ms))");

    private static final List<String> COLUMNS =
            List.of("time", "pid", "tags", "method", "path", "start", "status", "duration");

    @Override
    public String name() {
        return "Rails's log";
    }

    @Override
    public List<String> columns() {
        return COLUMNS;
    }

    @Override
    public Row row(String line) {
        Matcher record = LINE.matcher(line);
        if (!(line.contains("Started ") || line.contains("Completed ")) || !record.find()) {
            throw SkippedLineException.quiet();
        }
        return column -> COLUMNS.contains(column) ? requireNonNullElse(record.group(column), "") : "";
    }
}
