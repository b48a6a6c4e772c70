package io.usher.trace;

import io.usher.model.InvalidInputException;
import io.usher.model.Words;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Tells the time and size columns by their names. */
final class ColumnNames {
    /** Each list goes from the surest names to the least sure. */
    private static final List<Set<String>> TIMES = tiers(
            "arrival arrivaltime arrivals arrivedat arrived submittime submit submitted submittedat",
            "start starttime startedat started starttimestamp startutc received receivedat requestedat",
            "msec",
            "time timestamp ts datetime timelocal timeiso8601 t epoch unixtime eventtime created createdat",
            "date");

    private static final List<Set<String>> DURATIONS = tiers(
            "servicetime service runtime processingtime executiontime exectime",
            "requesttime",
            "duration latency responsetime elapsed elapsedtime timetaken tr upstreamresponsetime requestduration");
    private static final List<Set<String>> AMOUNTS = tiers(
            "size jobsize work",
            "bytes bytessent bodybytessent responsebytes replybytes sizebytes contentlength tokens totaltokens");

    /** nginx and Caddy write a line, and its time, when the request ends. */
    private static final Set<String> ENDS = Set.of("time_local", "time_iso8601", "msec");

    private ColumnNames() {}

    private static List<Set<String>> tiers(String... tiers) {
        return Stream.of(tiers).map(tier -> Set.of(tier.split(" "))).toList();
    }

    private static String key(String column) {
        String stem = Units.stem(column);
        return stem.substring(stem.lastIndexOf('.') + 1)
                .toLowerCase(Locale.ROOT)
                .replaceAll("\\(utc\\)|[^a-z0-9]", "");
    }

    static boolean known(String column) {
        return Stream.of(TIMES, DURATIONS, AMOUNTS).anyMatch(tiers -> among(tiers, column));
    }

    static boolean isDuration(String column) {
        return among(DURATIONS, column);
    }

    /** Whether the column counts bytes or the like, which say nothing of the load. */
    static boolean isCount(String column) {
        return among(AMOUNTS.subList(1, 2), column);
    }

    private static boolean among(List<Set<String>> tiers, String column) {
        String key = key(column);
        return tiers.stream().anyMatch(tier -> tier.contains(key));
    }

    static Sum size(Syntax syntax) {
        List<String> columns = syntax.columns();
        if (unnamedPair(columns)) {
            return Sum.of(columns.get(1));
        }
        if (syntax instanceof HaproxyLog) {
            return Sum.of("Tr");
        }
        boolean plain = columns.stream().anyMatch("time"::equalsIgnoreCase)
                && columns.stream().anyMatch("size"::equalsIgnoreCase);
        return Sum.of(first(
                        plain
                                ? AMOUNTS
                                : Stream.concat(DURATIONS.stream(), AMOUNTS.stream())
                                        .toList(),
                        columns,
                        "size")
                .orElseThrow(() -> unclear("size", "no column is plainly the size of a job", columns)));
    }

    static Sum time(Syntax syntax, List<Syntax.Row> sample) {
        List<String> columns = syntax.columns();
        if (unnamedPair(columns)) {
            return Sum.of(columns.get(0));
        }
        List<String> dated = columns.stream()
                .filter(column -> mostly(sample, column, Dates::isDate))
                .toList();
        String time = first(TIMES, columns, "time")
                .or(() -> dated.size() == 1 ? Optional.of(dated.get(0)) : Optional.empty())
                .orElseThrow(() -> unclear("time", "no column is plainly the time of arrival", columns));
        if (ENDS.contains(time) && columns.contains("request_time")) {
            return Sum.of(time).plus(-1, "request_time");
        }
        if (time.equals("ts") && columns.containsAll(List.of("duration", "request.uri"))) {
            return Sum.of(time).plus(-1, "duration");
        }
        boolean clockAlone = mostly(sample, time, cell -> cell.matches("\\d\\d?:\\d\\d.*") && cell.length() < 19);
        return dated.stream()
                .filter(column -> clockAlone && key(column).matches(".*(date|day)"))
                .findFirst()
                .map(date -> Sum.of(date).plus(1, time))
                .orElse(Sum.of(time));
    }

    private static boolean unnamedPair(List<String> columns) {
        return columns.equals(List.of("column1", "column2"));
    }

    private static boolean mostly(List<Syntax.Row> sample, String column, Predicate<String> test) {
        return 2 * sample.stream().map(row -> row.cell(column)).filter(test).count() > sample.size();
    }

    private static Optional<String> first(List<Set<String>> tiers, List<String> columns, String field) {
        for (Set<String> tier : tiers) {
            List<String> found = columns.stream()
                    .filter(column -> tier.contains(key(column.replaceFirst(" \\(column \\d+\\)$", ""))))
                    .toList();
            List<String> outer =
                    found.stream().filter(column -> !column.contains(".")).toList();
            if (found.size() > 1 && outer.size() != 1) {
                throw unclear(field, "several columns could be the " + field, found);
            }
            if (!found.isEmpty()) {
                return Optional.of(found.size() == 1 ? found.get(0) : outer.get(0));
            }
        }
        return Optional.empty();
    }

    private static InvalidInputException unclear(String field, String reason, List<String> columns) {
        return new InvalidInputException(
                field,
                "is needed, since " + reason,
                "Name one, or a weighted sum, of: "
                        + Words.list(columns.stream().map(Words::quote).toList()));
    }
}
