package io.usher.trace.format;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * A format whose columns also go by the names that its program gives them, after a user has retyped JobID as "Job Id".
 *
 * @param written the name in the file, by the program's name
 */
record RespelledFormat(LogFormat cells, Map<String, String> written) implements ForwardingFormat {
    /** Empty unless the format has all these columns, whatever their letter case and spacing. */
    static Optional<LogFormat> of(LogFormat cells, List<String> names) {
        Map<String, String> written = new LinkedHashMap<>();
        for (String name : names) {
            cells.columns().stream()
                    .filter(column -> letters(column).equals(letters(name)))
                    .findFirst()
                    .ifPresent(column -> written.put(name, column));
        }
        return written.size() == names.size() ? Optional.of(new RespelledFormat(cells, written)) : Optional.empty();
    }

    private static String letters(String name) {
        return name.toLowerCase(Locale.ROOT).replaceAll("[ _]", "");
    }

    @Override
    public List<String> columns() {
        return Stream.concat(written.keySet().stream(), cells.columns().stream())
                .distinct()
                .toList();
    }

    @Override
    public OptionalDouble unit(String column) {
        return cells.unit(written.getOrDefault(column, column));
    }

    @Override
    public Row adapt(Row row) {
        return column -> row.cell(written.getOrDefault(column, column));
    }
}
