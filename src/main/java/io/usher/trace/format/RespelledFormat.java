package io.usher.trace.format;

import io.usher.trace.cell.DecimalMark;
import io.usher.trace.line.LineReader;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A format whose columns also go by the names that its program gives them, after a user has retyped JobID as "Job Id".
 *
 * @param written the name in the file, by the program's name
 */
record RespelledFormat(LogFormat cells, Map<String, String> written) implements LogFormat {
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
    public String name() {
        return cells.name();
    }

    @Override
    public List<String> columns() {
        return Stream.concat(written.keySet().stream(), cells.columns().stream())
                .distinct()
                .toList();
    }

    @Override
    public List<DecimalMark> marks() {
        return cells.marks();
    }

    @Override
    public Row row(String line) {
        return respelled(cells.row(line));
    }

    @Override
    public Row row(String line, LineReader rest) throws IOException {
        return respelled(cells.row(line, rest));
    }

    private Row respelled(Row row) {
        return column -> row.cell(written.getOrDefault(column, column));
    }
}
