package io.usher.cli;

import io.usher.evaluation.ComparisonReport;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.simulation.engine.RelativeChange;
import java.io.PrintStream;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.text.WordUtils;
import org.jspecify.annotations.Nullable;

/** A comparison as a table, the best policy first. */
record ReportPrinter(ComparisonReport report, SystemDefinition system) {
    private static final int WIDTH = 100;

    void print(PrintStream out) {
        out.println(heading(report.jobs(), system, report.load(), report.baseline()));
        out.println();
        boolean priced = report.results().stream()
                .anyMatch(result -> !Objects.equals(figure(result.meanCost()), figure(result.meanResponse())));
        TextTable table = new TextTable(
                priced
                        ? List.of(
                                "Policy",
                                "Mean cost",
                                "Change",
                                "95% margin",
                                "Mean response",
                                "Change",
                                "p99",
                                "Change")
                        : List.of(
                                "Policy", "Mean response", "Change", "95% margin", "p95", "p99", "Change", "Slowdown"));
        report.results().forEach(result -> table.add(row(result, priced)));
        table.print(out);
        out.println();
        Stream.of(
                        report.results().stream()
                                .filter(ComparisonReport.Result::unstable)
                                .map(result -> result.policy() + " is unstable: " + result.note() + "."),
                        report.skipped().entrySet().stream()
                                .map(skipped -> skipped.getKey() + " is left out: " + skipped.getValue() + "."),
                        report.notes().stream())
                .flatMap(notes -> notes)
                .forEach(note -> printNote(note, out));
    }

    static String heading(int jobs, SystemDefinition system, double load, String baseline) {
        return MessageText.count(jobs, "job") + " on "
                + MessageText.count(system.servers().size(), "server") + " at load "
                + TextTable.figure(load).replaceFirst("(\\.\\d+?)0+$", "$1")
                + ". Changes are against least-connections (" + baseline + ").";
    }

    static void printNote(String note, PrintStream out) {
        out.println("- " + WordUtils.wrap(note, WIDTH, System.lineSeparator() + "  ", false));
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
