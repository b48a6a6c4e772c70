package io.usher.cli;

import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Columns of text, the first aligned left and the others right. */
final class TextTable {
    private final List<List<String>> rows = new ArrayList<>();

    TextTable(List<String> header) {
        rows.add(header);
    }

    /** A row may be short, and its last cell then runs on. */
    void add(List<String> row) {
        rows.add(row);
    }

    List<String> header() {
        return rows.get(0);
    }

    List<List<String>> body() {
        return rows.subList(1, rows.size());
    }

    void print(PrintStream out) {
        int columns = rows.get(0).size();
        int[] widths = IntStream.range(0, columns)
                .map(column -> rows.stream()
                        .filter(row -> column == 0 || row.size() == columns)
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElseThrow())
                .toArray();
        for (List<String> row : rows) {
            StringBuilder line = new StringBuilder(
                    row.get(0) + " ".repeat(widths[0] - row.get(0).length()));
            for (int column = 1; column < row.size(); column++) {
                line.append(" "
                                .repeat(2
                                        + Math.max(
                                                0,
                                                widths[column] - row.get(column).length())))
                        .append(row.get(column));
            }
            out.println(line.toString().stripTrailing());
        }
    }

    /** Four significant digits, or the whole number if that is longer. */
    static String figure(@Nullable Double value) {
        if (value == null) {
            return "-";
        }
        return value == 0
                ? "0"
                : String.format(Locale.ROOT, Math.abs(value) >= 1000 && Math.abs(value) < 1e9 ? "%.0f" : "%.4g", value);
    }

    static String share(double fraction) {
        return String.format(Locale.ROOT, "%.1f%%", 100 * fraction);
    }

    /** A fraction as a signed percentage. */
    static String change(double fraction) {
        return String.format(Locale.ROOT, Math.abs(fraction) < 10 ? "%+.1f%%" : "%+.0f%%", 100 * fraction);
    }
}
