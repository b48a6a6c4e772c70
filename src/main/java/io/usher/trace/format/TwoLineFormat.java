package io.usher.trace.format;

import io.usher.model.collection.BoundedMap;
import io.usher.trace.line.SkippedLineException;
import java.util.List;
import java.util.Map;

/**
 * A log with one line as a request starts and another as it ends. The second is the record, and has the cells of the
 * first too.
 */
final class TwoLineFormat implements ForwardingFormat {
    /** No server has more requests in progress. Older ones never ended. */
    private static final int MOST_OPEN = 10_000;

    private final LogFormat cells;
    private final String starting;
    private final String ending;
    private final List<String> key;
    private final Map<List<String>, Row> open = new BoundedMap<>(MOST_OPEN);

    /**
     * @param starting a column that only the first line has
     * @param ending one that only the second has
     * @param key the columns in which the two lines of a request agree
     */
    TwoLineFormat(LogFormat cells, String starting, String ending, List<String> key) {
        this.cells = cells;
        this.starting = starting;
        this.ending = ending;
        this.key = key;
    }

    @Override
    public LogFormat cells() {
        return cells;
    }

    @Override
    public Row adapt(Row row) {
        List<String> request = key.stream().map(row::cell).toList();
        if (row.cell(ending).isEmpty()) {
            if (!row.cell(starting).isEmpty()) {
                open.put(request, row);
            }
            throw SkippedLineException.quiet();
        }
        Row first = open.remove(request);
        return first == null ? row : column -> (row.cell(column).isEmpty() ? first : row).cell(column);
    }
}
