package io.usher.trace.column;

import io.usher.model.text.AttemptList;
import io.usher.model.traffic.JobClassName;
import io.usher.model.validation.Limits;
import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.format.ColumnRole;
import io.usher.trace.format.LogFormat;
import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Optional;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** Reads what a line tells of a job beside its time and its size. Each column is null if the log has none. */
public record DetailColumns(
        @Nullable String route,
        @Nullable String method,
        @Nullable String requestSize,
        @Nullable String server,
        @Nullable String port,
        @Nullable String status) {
    /** What a user gives to have a column ignored. */
    private static final String NONE = "none";

    private static final String UPGRADED = "101";

    /** The last three are the columns that the user has named, if any. */
    public static DetailColumns of(
            ColumnDetector detector,
            List<String> columns,
            @Nullable String route,
            @Nullable String requestSize,
            @Nullable String server) {
        return new DetailColumns(
                named("route", route, columns, detector.optional(ColumnRole.ROUTE, KnownColumnNames.ROUTES)),
                detector.optional(ColumnRole.METHOD, KnownColumnNames.METHODS).orElse(null),
                named(
                        "requestSize",
                        requestSize,
                        columns,
                        detector.optional(ColumnRole.REQUEST_SIZE, KnownColumnNames.REQUEST_SIZES)),
                named("serverColumn", server, columns, detector.optional(ColumnRole.SERVER, KnownColumnNames.SERVERS)),
                server == null ? detector.optional(ColumnRole.PORT, List.of()).orElse(null) : null,
                detector.optional(ColumnRole.STATUS, KnownColumnNames.STATUSES).orElse(null));
    }

    private static @Nullable String named(
            String field, @Nullable String given, List<String> columns, Optional<String> detected) {
        if (given == null) {
            return detected.orElse(null);
        }
        return given.equals(NONE)
                ? null
                : ColumnExpression.parse(field, given, columns).onlyColumn(field);
    }

    /** The time for which a WebSocket was open is no work. */
    public void requireWork(LogFormat.Row row) {
        if (whole(row, status).equals(UPGRADED)) {
            throw SkippedLineException.stray("a connection that was upgraded, as to a WebSocket", "");
        }
    }

    /** The method and the path with its ids masked, or the name of a class. */
    public @Nullable String route(LogFormat.Row row) {
        String text = cell(row, route);
        if (text.isEmpty()) {
            return null;
        }
        int space = text.indexOf(' ');
        boolean requestLine = space > 0 && StringUtils.isAllUpperCase(text.substring(0, space));
        String path = requestLine ? StringUtils.substringBefore(text.substring(space + 1), " HTTP/") : text;
        if (path.startsWith("http://") || path.startsWith("https://")) {
            path = "/" + StringUtils.substringAfter(StringUtils.substringAfter(path, "://"), "/");
        }
        String verb = requestLine ? text.substring(0, space) : cell(row, method);
        return JobClassName.readableForm(JobClassName.of(path.startsWith("/") ? (verb + " " + path).strip() : text));
    }

    /** NaN if it is not logged. */
    public double requestSize(LogFormat.Row row) {
        String text = cell(row, requestSize);
        double size = text.isEmpty() ? Double.NaN : NumberParser.value(text, DecimalMark.POINT, 1);
        return size >= 0 && size <= Limits.LARGEST ? size : Double.NaN;
    }

    /** Of the servers that a proxy tried in turn, the last did the work. */
    public @Nullable String server(LogFormat.Row row) {
        String text = cell(row, server);
        String last = AttemptList.last(text);
        return last.isEmpty() ? null : whole(row, port).isEmpty() ? last : last + ":" + whole(row, port);
    }

    /** The first digit of the HTTP status, or 0 if there is none. */
    public int statusClass(LogFormat.Row row) {
        String text = whole(row, status);
        return text.length() == 3 && StringUtils.isNumeric(text) ? text.charAt(0) - '0' : 0;
    }

    private static String whole(LogFormat.Row row, @Nullable String column) {
        return column == null ? "" : row.whole(column);
    }

    private static String cell(LogFormat.Row row, @Nullable String column) {
        String text = column == null ? "" : row.cell(column);
        return ColumnReader.isBlank(text) ? "" : text;
    }
}
