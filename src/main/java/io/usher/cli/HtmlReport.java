package io.usher.cli;

import static java.util.Objects.requireNonNullElse;

import com.samskivert.mustache.Mustache;
import io.usher.document.JacksonMappers;
import io.usher.document.Resources;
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

/** A comparison as one HTML page, with no script and no outside file. The template escapes every text. */
record HtmlReport(ReportTables tables, GainBreakdown breakdown) {
    private static final List<String> LINES = List.of("least-connections", Sidecar.AT_ONCE, Sidecar.HOLDING);

    String html() {
        List<Map<String, Object>> sections = Stream.concat(Stream.of(routes()), tables.sections().stream())
                .map(section -> Map.<String, Object>of(
                        "lead",
                        section.lead(),
                        "header",
                        section.table().header(),
                        "rows",
                        section.table().body()))
                .toList();
        return Mustache.compiler()
                .compile(Resources.text(HtmlReport.class, "report.html"))
                .execute(Map.of(
                        "verdict",
                        requireNonNullElse(
                                tables.report().verdict(), "The sidecar cannot be replayed on these servers."),
                        "opening",
                        tables.opening(),
                        "warnings",
                        tables.report().warnings(),
                        "charts",
                        Stream.of(distribution(), byLoad())
                                .map(chart -> JacksonMappers.JSON.convertValue(chart, Map.class))
                                .toList(),
                        "routes",
                        sections.get(0),
                        "sections",
                        sections.subList(1, sections.size()),
                        "notes",
                        tables.notes()));
    }

    private static DoubleSummaryStatistics range(List<GainBreakdown.Point> points) {
        return points.stream()
                .flatMap(point -> point.responses().stream())
                .mapToDouble(Double::doubleValue)
                .filter(value -> value > 0 && Double.isFinite(value))
                .summaryStatistics();
    }

    private LineChart distribution() {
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
                        "Response time (s)",
                        IntStream.rangeClosed(lowest, highest)
                                .mapToObj(power -> Math.pow(10, power))
                                .toList(),
                        Math::log,
                        SignificantDigits::format),
                LINES,
                breakdown.percentiles());
    }

    private LineChart byLoad() {
        List<GainBreakdown.Point> ratios = breakdown.loads().stream()
                .map(point -> new GainBreakdown.Point(
                        point.at(),
                        point.responses().stream()
                                .map(mean -> mean / point.responses().get(0))
                                .toList()))
                .toList();
        double most = Math.max(1.1, range(ratios).getMax());
        double step = most <= 2 ? 0.25 : Math.ceil(most / 6);
        return LineChart.of(
                "Gain by load",
                "The mean response time over that of least-connections, with the arrivals stretched to each load. Of a long log, only the start is replayed.",
                new LineChart.Axis(
                        "Load",
                        IntStream.rangeClosed(2, 9)
                                .mapToObj(tenths -> tenths / 10.0)
                                .toList(),
                        load -> load,
                        SignificantDigits::format),
                new LineChart.Axis(
                        "Ratio",
                        IntStream.rangeClosed(0, (int) Math.ceil(most / step))
                                .mapToObj(tick -> tick * step)
                                .toList(),
                        ratio -> ratio,
                        SignificantDigits::format),
                LINES,
                ratios);
    }

    private ReportTables.Section routes() {
        TextTable table = new TextTable(
                List.of("Route", "Jobs", "Mean size", LINES.get(0), LINES.get(1), "Change", LINES.get(2), "Change"));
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
