package io.usher.trace.column;

import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.cell.AmbiguityResolver;
import io.usher.trace.cell.DateOrder;
import io.usher.trace.cell.DateParser;
import io.usher.trace.cell.DecimalMark;
import io.usher.trace.cell.DurationParser;
import io.usher.trace.cell.NumberParser;
import io.usher.trace.cell.RepeatedDateParser;
import io.usher.trace.cell.TimeUnits;
import io.usher.trace.format.LogFormat;
import io.usher.trace.line.SkippedLineException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Reads one column's cells as numbers of seconds, or of whatever else the column counts. */
public final class ColumnReader {
    private static final Set<String> BLANKS =
            Set.of("", "-", "--", "?", "null", "none", "nan", "na", "n/a", "#n/a", "\\n");

    /** Times from 1989 to 2103, as seconds since 1970. */
    private static final double EARLIEST = 6e8;

    private static final double LATEST = 4.2e9;

    public enum Use {
        ARRIVAL,
        /** The start or the end of a job. */
        END_OF_SPAN,
        AMOUNT
    }

    private final ColumnExpression.Term term;
    private final String role;
    private final boolean dated;
    private final boolean clockAlone;
    private final double unit;
    private final boolean durations;
    private final boolean unitless;
    private final boolean whole;
    private final boolean suffixed;
    private final double typical;
    private final Map<DateOrder, RepeatedDateParser> dateParsers = new EnumMap<>(DateOrder.class);

    /** Taken off every time, so that fractions of a second keep their digits. */
    private final BigDecimal origin;

    /** @param stated the seconds in a unit of its numbers, if the user, the format or its name says */
    public ColumnReader(
            ColumnExpression.Term term, Use use, OptionalDouble stated, LogFormat format, List<LogFormat.Row> sample) {
        this.term = term;
        boolean instants = use != Use.AMOUNT;
        role = instants ? "time" : "size";
        List<String> cells = sample.stream().map(row -> row.cell(term.column())).toList();
        List<Instant> dates = cells.stream()
                .flatMap(cell -> Stream.of(DateOrder.values())
                        .flatMap(order -> Stream.ofNullable(DateParser.parse(cell, order)))
                        .limit(1))
                .toList();
        double[] numbers = cells.stream()
                .flatMapToDouble(cell -> format.marks().stream()
                        .mapToDouble(mark -> NumberParser.value(cell, mark, 1))
                        .filter(Double::isFinite)
                        .limit(1))
                .sorted()
                .toArray();
        clockAlone = !dates.isEmpty() && dates.stream().allMatch(date -> date.getEpochSecond() < 2 * DateParser.DAY);
        durations = !instants
                && cells.stream()
                                .filter(cell -> DurationParser.seconds(cell) >= 0)
                                .count()
                        >= Math.max(1, numbers.length);
        dated = !durations && dates.size() >= Math.max(1, numbers.length) && (instants || clockAlone);
        whole = Arrays.stream(numbers).allMatch(number -> number == Math.rint(number))
                && cells.stream().noneMatch(cell -> cell.contains("."));
        suffixed = cells.stream().anyMatch(NumberParser::hasUnit);
        typical =
                dated ? (double) dates.get(0).getEpochSecond() : numbers.length == 0 ? 0 : numbers[numbers.length / 2];
        origin = BigDecimal.valueOf(use == Use.ARRIVAL && typical >= EARLIEST ? Math.floor(typical) : 0);
        OptionalDouble epochUnit = DoubleStream.of(1, 1e-3, 1e-6, 1e-9)
                .filter(each -> instants && typical * each > EARLIEST && typical * each < LATEST)
                .findFirst();
        unit = term.weighted() || dated ? 1 : epochUnit.orElse(stated.orElse(1));
        unitless = !(term.weighted() || dated || durations || suffixed) && epochUnit.isEmpty() && stated.isEmpty();
        if (use == Use.ARRIVAL && unitless && spreadsheetDays(numbers, format.accessLog())) {
            throw new InvalidInputException(
                    "time",
                    "is needed, since " + SignificantDigits.format(typical)
                            + " could be seconds or a spreadsheet's date",
                    "Give " + MessageText.quote("86400*" + term.column()) + " for dates, or "
                            + MessageText.quote("1*" + term.column()) + " for seconds");
        }
    }

    /**
     * Days since 1900, from 1990 to 2060, in a log that has dates or else far closer than jobs a second apart would be.
     */
    private static boolean spreadsheetDays(double[] sorted, boolean datesExpected) {
        int last = sorted.length - 1;
        return last > 0
                && sorted[0] > 32_874
                && sorted[last] < 58_441
                && sorted[last] > sorted[0]
                && (datesExpected || sorted[last] - sorted[0] < 0.01 * last);
    }

    static boolean isBlank(String cell) {
        return cell.length() <= 4 && BLANKS.contains(cell.toLowerCase(Locale.ROOT));
    }

    /** Whether nothing says what its numbers count. */
    public boolean unitless() {
        return unitless;
    }

    /**
     * Whether its first cells can only be seconds. They have fractions and most are under 1, so in milliseconds most
     * requests would have been over before a network could carry them.
     */
    public boolean fractionsOfSeconds() {
        return !whole && typical < 1;
    }

    /** Whether its first cells are whole seconds, and most of them 0. */
    public boolean roundedToNothing() {
        return whole && unit == 1 && !(unitless || suffixed || durations || dated || term.weighted()) && typical == 0;
    }

    /** The unit of its numbers in words. */
    public String unitName() {
        return term.weighted() ? "seconds, by the weights" : suffixed ? "the unit in each cell" : TimeUnits.name(unit);
    }

    /** The seconds that are taken off each of its times. */
    public double origin() {
        return term.weight() * origin.doubleValue() * unit;
    }

    public boolean dated() {
        return dated;
    }

    public boolean clockAlone() {
        return dated && clockAlone;
    }

    public boolean subtracted() {
        return term.weight() < 0;
    }

    /** What was done to the numbers, for the report. */
    public Optional<String> note() {
        return unit == 1
                ? Optional.empty()
                : Optional.of("Each unit of " + MessageText.quote(term.column()) + " is taken as "
                        + SignificantDigits.format(unit) + " s.");
    }

    /** Adds the weighted cell to the totals, one for each way to read the file. */
    public void add(
            LogFormat.Row row,
            int line,
            AmbiguityResolver<DecimalMark> marks,
            AmbiguityResolver<DateOrder> orders,
            double[] totals) {
        String cell = row.cell(term.column());
        boolean read = dated
                ? orders.read(cell, line, order -> term.weight() * seconds(cell, order), totals)
                : marks.read(cell, line, mark -> term.weight() * seconds(cell, mark), totals);
        if (!read) {
            throw isBlank(cell)
                    ? SkippedLineException.stray("no " + MessageText.quote(term.column()), "")
                    : SkippedLineException.damaged(
                            "an unreadable " + role + " in " + MessageText.quote(term.column()), cell);
        }
    }

    private double seconds(String cell, DateOrder order) {
        Instant instant =
                dateParsers.computeIfAbsent(order, RepeatedDateParser::new).parse(cell);
        return instant == null
                ? Double.NaN
                : (double) (instant.getEpochSecond() - origin.longValue()) + instant.getNano() / 1e9;
    }

    private double seconds(String cell, DecimalMark mark) {
        if (durations) {
            return DurationParser.seconds(cell);
        }
        if (origin.signum() == 0) {
            return NumberParser.value(cell, mark, unit);
        }
        String plain = NumberParser.plain(cell, mark);
        return plain == null
                ? Double.NaN
                : new BigDecimal(plain).subtract(origin).doubleValue() * unit;
    }
}
