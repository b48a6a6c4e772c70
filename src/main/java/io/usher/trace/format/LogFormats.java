package io.usher.trace.format;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Tells a file's format from its first lines. */
public final class LogFormats {
    static final String EXAMPLE = "'$time $server \"$request\" $duration_ms'";

    /** How a user makes an unknown format known. */
    public static final String HOW_TO_DESCRIBE =
            "describe a line with --log-format, as nginx's log_format does: " + EXAMPLE;

    /** A line is shown up to this many characters, which hold the fields of most logs. */
    private static final int SHOWN = 400;

    private LogFormats() {}

    /** @param template the user's description of a line, if there is one */
    public static LogFormat detect(List<String> sample, @Nullable String template) {
        // A user's template may describe a container's wrapping too.
        return ContainerFormat.unwrapped(sample)
                .filter(inner -> template == null || !template.matches("(?s).*(stdout|stderr|\\$\\{?stream|\"log\").*"))
                .<LogFormat>map(inner -> new ContainerFormat(ofLines(inner, template)))
                .orElseGet(() -> ofLines(sample, template));
    }

    private static LogFormat ofLines(List<String> sample, @Nullable String template) {
        if (template != null) {
            TemplateFormat given = new TemplateFormat(template.strip());
            if (given.rows(sample).isEmpty()) {
                throw new InvalidInputException(
                        "logFormat",
                        "matches none of the first lines. " + firstLine(sample) + ". " + given.mismatch(first(sample)),
                        "Give the text between the variables as it is there");
            }
            return given;
        }
        return JsonLinesFormat.detect(sample)
                .map(LogFormats::named)
                .or(() -> byLayout(sample))
                .or(() -> W3cFormat.detect(sample)
                        .or(() -> KeyValueFormat.detect(sample))
                        .map(LogFormats::named))
                .or(() -> StandardWorkloadFormat.detect(sample))
                .or(() -> first(sample).matches("(?s)[\\[{]\\s*([{\"].*)?")
                        ? Optional.empty()
                        : DelimitedFormat.detect(sample).map(LogFormats::named))
                .orElseThrow(() -> new InvalidInputException(
                        "",
                        "no jobs are found in a format that Usher knows. " + firstLine(sample),
                        "Give a table with a time and a size, or " + HOW_TO_DESCRIBE));
    }

    /**
     * Of the formats with a fixed order of fields, the one that most lines follow. Several extend the common log
     * format, so that comes last.
     */
    private static Optional<LogFormat> byLayout(List<String> sample) {
        return Stream.concat(
                        KnownLogs.ALL.stream().map(log -> log.matching(sample)),
                        Stream.of(CommonLogFormat.detect(sample)))
                .flatMap(Optional::stream)
                .filter(format -> !format.rows(sample).isEmpty())
                .reduce((best, other) ->
                        other.rows(sample).size() > 2 * best.rows(sample).size() ? other : best);
    }

    private static LogFormat named(LogFormat columns) {
        return KnownLogs.ALL.stream()
                .flatMap(log -> log.naming(columns).stream())
                .findFirst()
                .orElse(columns);
    }

    private static String first(List<String> sample) {
        return sample.stream()
                .filter(line -> !line.isBlank())
                .findFirst()
                .orElse("")
                .strip();
    }

    /** A sentence that shows the first line. */
    public static String firstLine(List<String> sample) {
        return "The first line is '"
                + MessageText.printable(StringUtils.abbreviate(first(sample).replace('\t', ' '), SHOWN)) + "'";
    }
}
