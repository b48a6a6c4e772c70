package io.usher.cli;

import static java.util.Objects.requireNonNullElse;

import com.samskivert.mustache.Mustache;
import io.usher.document.JacksonMappers;
import io.usher.document.Resources;
import io.usher.evaluation.ComparisonReport;
import io.usher.evaluation.GainBreakdown;
import io.usher.evaluation.Sidecar;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A comparison as one HTML page, with no script and no outside file. The template escapes every text.
 *
 * @param breakdown null without a trace
 */
record HtmlReport(ReportTables tables, @Nullable GainBreakdown breakdown) {
    private static final List<String> LINES = List.of("least-connections", Sidecar.AT_ONCE, Sidecar.HOLDING);

    /** The page has this many colours. */
    private static final int MOST_LINES = 7;

    String html() {
        List<ComparisonReport.LoadPoint> sweep =
                breakdown == null ? requireNonNullElse(tables.report().sweep(), List.of()) : breakdown.loads();
        return Mustache.compiler()
                .compile(Resources.text(HtmlReport.class, "report.html"))
                .execute(Map.of(
                        "title",
                        breakdown == null ? "Policies compared" : "What Usher would gain",
                        "verdict",
                        Stream.ofNullable(tables.report().verdict()).toList(),
                        "opening",
                        tables.opening(),
                        "warnings",
                        tables.report().warnings(),
                        "charts",
                        Stream.concat(
                                        Stream.ofNullable(breakdown).map(this::distribution),
                                        Stream.of(sweep)
                                                .filter(points -> points.size() > 1)
                                                .map(this::byLoad))
                                .map(chart -> JacksonMappers.JSON.convertValue(chart, Map.class))
                                .toList(),
                        "parts",
                        Stream.concat(
                                        Stream.ofNullable(breakdown)
                                                .map(gain -> part("Gain by route", List.of(routes(gain)))),
                                        Stream.of(part("Every policy", tables.sections())))
                                .toList(),
                        "notes",
                        tables.notes()));
    }

    private static Map<String, Object> part(String heading, List<ReportTables.Section> sections) {
        return Map.of(
                "heading",
                heading,
                "sections",
                sections.stream()
                        .map(section -> Map.of(
                                "lead",
                                section.lead(),
                                "header",
                                section.table().header(),
                                "rows",
                                section.table().body()))
                        .toList());
    }

    private static DoubleSummaryStatistics range(List<GainBreakdown.Point> points) {
        return points.stream()
                .flatMap(point -> point.responses().stream())
                .mapToDouble(Double::doubleValue)
                .filter(value -> value > 0 && Double.isFinite(value))
                .summaryStatistics();
    }

    private LineChart distribution(GainBreakdown breakdown) {
        DoubleSummaryStatistics range = range(breakdown.percentiles());
        int lowest = range.getCount() == 0 ? 0 : (int) Math.floor(Math.log10(range.getMin()));
        int highest = range.getCount() == 0 ? 1 : (int) Math.floor(Math.log10(range.getMax())) + 1;
        return LineChart.of(
                "Response times",
                "The time within which each share of the jobs was answered. Lower is better.",
                new LineChart.Axis(
                        "Percentile",
                        List.of(1.0, 10.0, 50.0, 90.0, 99.0, 99.9),
                        rank -> Math.log(rank / (100 - rank)),
                        SignificantDigits::format),
                new LineChart.Axis(
                        "Response time" + tables.unit(),
                        IntStream.rangeClosed(lowest, highest)
                                .mapToObj(power -> Math.pow(10, power))
                                .toList(),
                        Math::log,
                        SignificantDigits::format),
                LINES,
                breakdown.percentiles());
    }

    /** Behind a proxy the sidecar's rows count, and otherwise the best at the highest load. */
    private LineChart byLoad(List<ComparisonReport.LoadPoint> sweep) {
        String baseline = tables.report().baseline();
        List<String> names = Stream.concat(
                        Stream.of(baseline),
                        (breakdown == null ? ReportTables.policies(sweep) : LINES.subList(1, 3)).stream())
                .distinct()
                .limit(MOST_LINES)
                .toList();
        List<GainBreakdown.Point> ratios = sweep.stream()
                .map(point -> new GainBreakdown.Point(
                        point.load(),
                        names.stream()
                                .map(name -> point.result(name)
                                        .map(ComparisonReport.Result::change)
                                        .map(change -> 1 + change.meanCost())
                                        .orElse(Double.NaN))
                                .toList()))
                .toList();
        double most = Math.max(1.1, range(ratios).getMax());
        double step = most <= 2 ? 0.25 : Math.ceil(most / 6);
        return LineChart.of(
                "Gain by load",
                "The mean " + (tables.priced() ? "cost" : "response time") + " over that of least-connections ("
                        + baseline + "), with the arrivals stretched to each load. Lower is better.",
                new LineChart.Axis(
                        "Load",
                        sweep.stream().map(ComparisonReport.LoadPoint::load).toList(),
                        load -> load,
                        SignificantDigits::format),
                new LineChart.Axis(
                        "Ratio",
                        IntStream.rangeClosed(0, (int) Math.ceil(most / step))
                                .mapToObj(tick -> tick * step)
                                .toList(),
                        ratio -> ratio,
                        SignificantDigits::format),
                names,
                ratios);
    }

    private ReportTables.Section routes(GainBreakdown breakdown) {
        TextTable table = new TextTable(List.of(
                "Route",
                "Jobs",
                "Mean size" + tables.unit(),
                LINES.get(0) + tables.unit(),
                LINES.get(1) + tables.unit(),
                "Change",
                LINES.get(2) + tables.unit(),
                "Change"));
        for (GainBreakdown.Route route : breakdown.routes()) {
            List<String> row = new ArrayList<>(List.of(
                    MessageText.printable(route.name()),
                    String.valueOf(route.jobs()),
                    TextTable.figure(route.meanSize()),
                    TextTable.figure(route.responses().get(0))));
            route.responses().stream()
                    .skip(1)
                    .forEach(mean -> row.addAll(
                            mean.isNaN()
                                    ? List.of("-", "-")
                                    : List.of(
                                            TextTable.figure(mean),
                                            TextTable.change(
                                                    mean / route.responses().get(0) - 1))));
            table.add(row);
        }
        return new ReportTables.Section(
                "The mean response time of the routes on which the most time is spent. Short jobs gain, and long ones may pay for it.",
                table);
    }
}
