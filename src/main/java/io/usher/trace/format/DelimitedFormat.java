package io.usher.trace.format;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.DateParser;
import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.KnownColumnNames;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.line.LineReader;
import io.usher.trace.line.SkippedLineException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** A table with one record per line: CSV, TSV and their kin. The header is optional, and titles may stand above it. */
final class DelimitedFormat implements LogFormat {
    private static final int LINES_IN_A_RECORD = 64;

    private final Separator separator;
    private final List<String> header;
    private final List<String> columns;
    private final Map<String, Integer> positions = new HashMap<>();

    /** In order of preference, for a file that splits equally well by several. */
    private enum Separator {
        TAB("TSV", "\t"),
        SEMICOLON("CSV with semicolons", ";"),
        BAR("a table with bars", "\\|"),
        COMMA("CSV", ","),
        SPACES("a table with spaces", "\\s+"),
        SPACES_BUT_BEFORE_A_CLOCK("a table with spaces", "\\s++(?!\\d\\d?:\\d\\d)");

        final String format;
        final Pattern pattern;
        final char character;

        Separator(String format, String pattern) {
            this.format = format;
            this.pattern = Pattern.compile(pattern);
            character = pattern.startsWith("\\s") ? ' ' : pattern.charAt(pattern.length() - 1);
        }

        /** None if the quotes do not pair. */
        List<String> split(String line) {
            if (line.indexOf('"') < 0) {
                String[] cells = pattern.split(
                        character == ' '
                                ? line.substring(line.startsWith("#") ? 1 : 0).strip()
                                : line,
                        -1);
                Arrays.setAll(cells, i -> cells[i].strip());
                return Arrays.asList(cells);
            }
            CSVFormat quoting = CSVFormat.DEFAULT
                    .builder()
                    .setDelimiter(character)
                    .setIgnoreSurroundingSpaces(character != ' ')
                    .setTrim(true)
                    .get();
            try (CSVParser parser = CSVParser.parse(line, quoting)) {
                List<CSVRecord> records = parser.getRecords();
                return records.size() == 1 ? records.get(0).toList() : List.of();
            } catch (IOException | UncheckedIOException unpaired) {
                return List.of();
            }
        }
    }

    private DelimitedFormat(Separator separator, List<String> header, int width) {
        this.separator = separator;
        this.header = header;
        List<String> names = new ArrayList<>();
        for (int i = 0; i < width; i++) {
            String name = i < header.size() ? header.get(i).replaceFirst("^#\\s*", "") : "";
            names.add(
                    name.isEmpty()
                            ? "column" + (i + 1)
                            : positions.containsKey(name) ? name + " (column " + (i + 1) + ")" : name);
            positions.put(names.get(i), i);
        }
        columns = List.copyOf(names);
    }

    /** The table that accounts for most of the sample. */
    static Optional<LogFormat> detect(List<String> sample) {
        DelimitedFormat best = null;
        long bestScore = 0;
        for (Separator separator : Separator.values()) {
            List<List<String>> lines = sample.stream().map(separator::split).toList();
            List<List<String>> records = lines.stream()
                    .filter(cells -> values(cells) >= 1 && cells.size() >= 2)
                    .toList();
            Map<Integer, Long> widths =
                    records.stream().collect(Collectors.groupingBy(List::size, TreeMap::new, Collectors.counting()));
            if (!records.isEmpty()) {
                int width = Collections.max(widths.entrySet(), Map.Entry.comparingByValue())
                        .getKey();
                List<String> header = header(lines, width);
                long fitting = records.stream()
                        .filter(cells -> cells.size() == width)
                        .mapToLong(cells -> Math.min(2, values(cells)))
                        .sum();
                long score = fitting * (header.isEmpty() ? 1 : header.size() == width ? 4 : 2);
                if (score > bestScore) {
                    best = new DelimitedFormat(separator, header, header.isEmpty() ? width : header.size());
                    bestScore = score;
                }
            }
        }
        return Optional.ofNullable(best);
    }

    /** Of the lines of words above the records, the one that looks most like their names. */
    private static List<String> header(List<List<String>> lines, int width) {
        List<String> best = List.of();
        long bestScore = 0;
        int records = 0;
        for (int i = 0; i < lines.size() && records < 3; i++) {
            List<String> cells = lines.get(i);
            long words = cells.stream().filter(cell -> !cell.isEmpty()).count() - values(cells);
            long score = 1000 * cells.stream().filter(KnownColumnNames::known).count()
                    + (cells.size() == width ? 100 : 0)
                    + Math.min(words, width);
            if (words >= 2 && values(cells) == 0 && score >= bestScore) {
                best = cells;
                bestScore = score;
            }
            records += values(cells) > 0 && cells.size() == width && words < width - 1 ? 1 : 0;
        }
        return best;
    }

    private static long values(List<String> cells) {
        return cells.stream()
                .limit(200)
                .filter(cell -> NumberParser.isNumber(cell) || DateParser.isDate(cell))
                .count();
    }

    @Override
    public String name() {
        return separator.format;
    }

    @Override
    public List<String> columns() {
        return columns;
    }

    @Override
    public List<DecimalMark> marks() {
        return separator == Separator.SEMICOLON
                ? List.of(DecimalMark.COMMA, DecimalMark.POINT)
                : List.of(DecimalMark.values());
    }

    @Override
    public Row row(String line) {
        return row(separator.split(line), line);
    }

    /** A quoted cell may hold line breaks. */
    @Override
    public Row row(String line, LineReader rest) throws IOException {
        List<String> cells = separator.split(line);
        List<String> more = cells.isEmpty() ? rest.peek(LINES_IN_A_RECORD) : List.of();
        for (int count = 1; count <= more.size(); count++) {
            List<String> joined = more.get(count - 1).contains("\"")
                    ? separator.split(line + "\n" + String.join("\n", more.subList(0, count)))
                    : List.of();
            if (joined.size() == columns.size()) {
                for (int i = 0; i < count; i++) {
                    rest.next();
                }
                return row(joined, line);
            }
        }
        return row(cells, line);
    }

    private Row row(List<String> cells, String line) {
        if (cells.isEmpty()) {
            throw SkippedLineException.damaged("quotes that do not pair", line);
        }
        if (cells.equals(header) || cells.stream().allMatch(String::isEmpty)) {
            throw SkippedLineException.quiet();
        }
        if (!header.isEmpty()
                && header.contains(cells.get(0))
                && header.stream().filter(KnownColumnNames::known).count() >= 2
                && cells.stream().filter(KnownColumnNames::known).count() >= 2) {
            throw new InvalidInputException(
                    "",
                    "the columns change from " + MessageText.quote(String.join(",", header)) + " to "
                            + MessageText.quote(line),
                    "Give the tables as separate files");
        }
        if (cells.size() == 1 || line.startsWith("#")) {
            throw SkippedLineException.stray("no record", line);
        }
        if (cells.stream().skip(columns.size()).anyMatch(cell -> !cell.isEmpty())) {
            throw SkippedLineException.damaged("more than the table's " + columns.size() + " cells", line);
        }
        return column -> {
            int position = positions.getOrDefault(column, cells.size());
            return position < cells.size() ? cells.get(position) : "";
        };
    }
}
