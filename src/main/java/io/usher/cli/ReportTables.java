package io.usher.cli;

import static java.util.Objects.requireNonNull;

import io.usher.evaluation.ComparisonReport;
import io.usher.evaluation.PatienceReport;
import io.usher.evaluation.Scenario;
import io.usher.evaluation.TraceSummary;
import io.usher.evaluation.farm.LoggedServer;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.simulation.engine.RelativeChange;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sentences and tables of a comparison, for the terminal and for the HTML page alike. */
record ReportTables(ComparisonReport report, Scenario scenario) {
    /** What was read, and how it is replayed. */
    List<String> opening() {
        TraceSummary trace = report.trace();
        if (trace == null) {
            return List.of(heading(report.jobs(), scenario.system(), report.load(), report.baseline()));
        }
        return List.of(
                trace.reading().describe(trace.jobs()),
                "They span " + span(trace.span()) + ", and their mean size is " + figure(trace.meanSize())
                        + (unit().isEmpty() ? "." : " s.")
                        + (trace.span() == 0
                                ? ""
                                : " On "
                                        + MessageText.count(
                                                scenario.system().servers().size(), "server") + " the load is "
                                        + brief(report.load()) + ", and " + brief(trace.peakLoad()) + " at the peak."));
    }

    static String heading(int jobs, SystemDefinition system, double load, String baseline) {
        return MessageText.count(jobs, "job") + " on "
                + MessageText.count(system.servers().size(), "server") + " at load " + brief(load) + ". "
                + against(baseline);
    }

    private static String against(String baseline) {
        return "Changes are against least-connections (" + baseline + ").";
    }

    private static String brief(double load) {
        return SignificantDigits.format(SignificantDigits.round(load, 3));
    }

    private static String span(double seconds) {
        return seconds < 600
                ? brief(seconds) + " s"
                : seconds < 7200
                        ? brief(seconds / 60) + " minutes"
                        : seconds < 172_800 ? brief(seconds / 3600) + " hours" : brief(seconds / 86_400) + " days";
    }

    /** A table, and the sentence that leads to it. */
    record Section(String lead, TextTable table) {}

    List<Section> sections() {
        if (report.trace() == null) {
            return Stream.concat(Stream.of(new Section("", results(report.results()))), byLoad())
                    .toList();
        }
        List<Section> sections = new ArrayList<>();
        List<LoggedServer> farm = report.farm();
        if (farm != null) {
            TextTable servers = new TextTable(List.of("Server", "Workers", "Cores", "Speed", "Jobs"));
            farm.forEach(server -> servers.add(List.of(
                    MessageText.printable(server.id()),
                    server.workers() + (server.workersConfirmed() ? "" : "+"),
                    server.cores() == null ? "" : SignificantDigits.format(server.cores()),
                    SignificantDigits.format(server.speed()),
                    String.valueOf(server.jobs()))));
            sections.add(new Section(
                    "The log shows these servers. Its mean response is "
                            + figure(report.trace().loggedMean()) + " s, and the replay of least-connections gives "
                            + figure(report.result(report.baseline())
                                    .orElseThrow()
                                    .meanResponse()) + " s"
                            + (requireNonNull(scenario.trace()).stretched() ? " at the load that was set." : "."),
                    servers));
        }
        Map<Boolean, List<ComparisonReport.Result>> bySizes =
                report.results().stream().collect(Collectors.partitioningBy(ComparisonReport.Result::knowsSizes));
        sections.add(new Section(
                "These rules need no more than a proxy knows. " + against(report.baseline()),
                results(requireNonNull(bySizes.get(false)))));
        List<ComparisonReport.Result> sized = requireNonNull(bySizes.get(true));
        if (!sized.isEmpty()) {
            sections.add(new Section(
                    "These are only for callers that know each job's size in advance, which a proxy does not.",
                    results(sized)));
        }
        byLoad().forEach(sections::add);
        PatienceReport patience = report.patience();
        if (patience != null) {
            sections.add(new Section(
                    patience.verdict()
                            + " In the mean costs, a request that is not answered counts as the whole patience.",
                    sweep(patience)));
        }
        return sections;
    }

    private Stream<Section> byLoad() {
        List<ComparisonReport.LoadPoint> sweep = report.sweep();
        if (sweep == null) {
            return Stream.empty();
        }
        TextTable table = new TextTable(Stream.concat(
                        Stream.of("Policy"), sweep.stream().map(point -> "Load " + brief(point.load())))
                .toList());
        for (String policy : policies(sweep)) {
            table.add(Stream.concat(
                            Stream.of(policy),
                            sweep.stream()
                                    .map(point -> point.result(policy)
                                            .map(ReportTables::costAndChange)
                                            .orElse("-")))
                    .toList());
        }
        return Stream.of(new Section(
                "The mean " + (priced() ? "cost" : "response time" + unit()) + " at each load, and its change against "
                        + report.baseline() + ".",
                table));
    }

    /** Those that ran at any load, the best at the highest load first. */
    static List<String> policies(List<ComparisonReport.LoadPoint> sweep) {
        return IntStream.range(0, sweep.size())
                .mapToObj(back -> sweep.get(sweep.size() - 1 - back))
                .flatMap(point -> point.results().stream())
                .map(ComparisonReport.Result::policy)
                .distinct()
                .toList();
    }

    private static String costAndChange(ComparisonReport.Result result) {
        return result.unstable()
                ? "unstable"
                : figure(result.meanCost())
                        + (result.change() == null
                                ? ""
                                : " (" + TextTable.change(result.change().meanCost()) + ")");
    }

    /** What follows the name of a time. Only a log's times are known to be seconds. */
    String unit() {
        return scenario.trace() != null && scenario.trace().sidecar().secondsPerUnit() == 1 ? " (s)" : "";
    }

    /** Whether the cost is anything but the response time. */
    boolean priced() {
        return report.results().stream()
                .anyMatch(result -> !Objects.equals(figure(result.meanCost()), figure(result.meanResponse())));
    }

    private static TextTable sweep(PatienceReport patience) {
        TextTable table = new TextTable(List.of(
                "Traffic", "Load", "Answered without", "With Usher", "Refused", "Cost without (s)", "With Usher (s)"));
        patience.loads()
                .forEach(point -> table.add(List.of(
                        brief(point.multiple()) + "x",
                        brief(point.load()),
                        TextTable.share(point.leastConnections().answered()),
                        TextTable.share(point.usher().answered()),
                        TextTable.share(point.usher().refused()),
                        figure(point.leastConnections().meanCost()),
                        figure(point.usher().meanCost()))));
        return table;
    }

    List<String> notes() {
        return Stream.of(
                        report.results().stream()
                                .filter(ComparisonReport.Result::unstable)
                                .map(result -> result.policy() + " is unstable: " + result.note() + "."),
                        report.skipped().entrySet().stream()
                                .map(skipped -> skipped.getKey() + " is left out: " + skipped.getValue() + "."),
                        report.notes().stream().filter(note -> !opening().contains(note)))
                .flatMap(notes -> notes)
                .toList();
    }

    private TextTable results(List<ComparisonReport.Result> rows) {
        boolean priced = priced();
        TextTable table = new TextTable(
                priced
                        ? List.of(
                                "Policy",
                                "Mean cost",
                                "Change",
                                "95% margin",
                                "Mean response" + unit(),
                                "Change",
                                "p99" + unit(),
                                "Change")
                        : List.of(
                                "Policy",
                                "Mean response" + unit(),
                                "Change",
                                "95% margin",
                                "p95" + unit(),
                                "p99" + unit(),
                                "Change",
                                "Slowdown"));
        rows.forEach(result -> table.add(row(result, priced)));
        return table;
    }

    private static List<String> row(ComparisonReport.Result result, boolean priced) {
        if (result.meanCost() == null) {
            return List.of(result.policy(), "unstable");
        }
        Function<ToDoubleFunction<RelativeChange>, String> change =
                part -> result.change() == null ? "-" : TextTable.change(part.applyAsDouble(result.change()));
        PolicyDefinition ran = result.definition();
        String name = result.policy()
                + (result.policy().equals("auto") && ran != null ? ": " + ran.label() : "")
                + (result.unstable() ? " (unstable)" : "");
        String margin = change.apply(RelativeChange::margin).replace("+", "");
        return priced
                ? List.of(
                        name,
                        figure(result.meanCost()),
                        change.apply(RelativeChange::meanCost),
                        margin,
                        figure(result.meanResponse()),
                        change.apply(RelativeChange::meanResponse),
                        figure(result.p99Response()),
                        change.apply(RelativeChange::p99Response))
                : List.of(
                        name,
                        figure(result.meanResponse()),
                        change.apply(RelativeChange::meanResponse),
                        margin,
                        figure(result.p95Response()),
                        figure(result.p99Response()),
                        change.apply(RelativeChange::p99Response),
                        figure(result.meanSlowdown()));
    }

    private static String figure(@Nullable Double value) {
        return TextTable.figure(value);
    }
}
