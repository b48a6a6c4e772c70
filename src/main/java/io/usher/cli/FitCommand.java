package io.usher.cli;

import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.document.JacksonMappers;
import io.usher.evaluation.Scenario;
import io.usher.evaluation.SidecarFit;
import io.usher.evaluation.TraceFit;
import io.usher.model.text.MessageText;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.selection.SelectionResult;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.node.ObjectNode;

/** Makes a system file from a trace. */
@Command(
        name = "fit",
        description =
                "Chooses and tunes a policy on a trace or log, checks it on stretches that it was not tuned on, and writes a system file.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  fit access.log --learn --out systems/web.yaml",
            "  fit llm.csv --servers 8 --size '0.0001*prompt + 0.03*reply' --size-noise 0.5 --out llm.yaml",
            "  fit jobs.swf --system farm.yaml --p99-cap 1.1 --out fitted.yaml"
        })
final class FitCommand implements Runnable {
    private final Terminal terminal;

    @Parameters(arity = "1..*", paramLabel = "TRACE", description = TraceFlags.FORMATS)
    List<Path> traces = new ArrayList<>();

    @Option(
            names = "--out",
            required = true,
            paramLabel = "FILE",
            description = "The system file to write: JSON if its name says so, else YAML.")
    Path out = Path.of("");

    @Mixin
    FarmFlags farm = new FarmFlags();

    @Mixin
    TraceFlags reading = new TraceFlags();

    @Option(
            names = "--p99-cap",
            paramLabel = "RATIO",
            description = "Keep the 99th percentile under this multiple of least-connections': 1.2 allows 20%% more.")
    @Nullable
    Double p99Cap;

    @Option(
            names = "--size-noise",
            paramLabel = "SIGMA",
            description = "Tune for size estimates with this lognormal error.")
    double sizeNoise;

    @Option(
            names = "--learn",
            description =
                    "Write the file for a proxy, which knows no sizes: the servers, learn, and hold if that wins.")
    boolean learn;

    @Option(names = "--json", description = "Print the evidence as JSON.")
    boolean json;

    FitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        Terminal.requireWritable("out", out, traces);
        Scenario scenario = farm.scenario(terminal, () -> reading.read(terminal, traces), 1);
        TraceFit fit = terminal.withProgress(
                "Fitting",
                context -> learn
                        ? SidecarFit.of(scenario, p99Cap, context)
                        : TraceFit.of(scenario, sizeNoise, p99Cap, context));
        if (learn && sizeNoise > 0) {
            terminal.err()
                    .println("--size-noise has no effect with --learn, since the replay makes its own estimates.");
        }
        ObjectNode document =
                learn ? SystemFile.withoutDefaults(fit.system()) : JacksonMappers.JSON.valueToTree(fit.system());
        // The samples fill most of the file, so they go last.
        Optional.ofNullable(document.remove("jobSize")).ifPresent(sizes -> document.set("jobSize", sizes));
        Terminal.write(
                "out",
                out,
                out.toString().toLowerCase(Locale.ROOT).endsWith(".json")
                        ? Documents.write(document, DocumentFormat.JSON)
                        : Documents.writeCompactYaml(document));
        if (json) {
            terminal.printJson(fit);
        } else {
            print(fit, terminal.out());
            fit.notes().forEach(note -> ReportPrinter.printNote(note, terminal.out()));
        }
    }

    private String outcome(TraceFit fit) {
        SelectionResult.Candidate chosen = fit.choice().chosen();
        RelativeChange change = chosen.change();
        if (!fit.choice().drift().isEmpty() || change == null) {
            return " with the policy " + chosen.policy() + ".";
        }
        return String.format(
                Locale.ROOT,
                ", %s hold. In the replay it gives %.2f of least-connections' mean, and %.2f of its 99th percentile.%s",
                fit.system().hold() == null ? "without" : "with",
                1 + change.meanCost(),
                1 + change.p99Response(),
                fit.system().server(0).address() == null
                        ? " Give each server an address before you print a proxy's config."
                        : "");
    }

    private void print(TraceFit fit, PrintStream text) {
        SelectionResult choice = fit.choice();
        text.println(ReportTables.heading(fit.jobs(), fit.system(), fit.load(), choice.baseline()));
        text.println();
        TextTable table = new TextTable(List.of(
                choice.drift().isEmpty() ? "Learning as it goes" : "On stretches not tuned on",
                "Mean cost",
                "Change",
                "95% margin",
                "p99 response",
                "Change"));
        for (SelectionResult.Candidate candidate : choice.candidates()) {
            JobStatistics figures = candidate.figures();
            RelativeChange change = candidate.change();
            String name = (candidate.chosen() ? "* " : "  ") + candidate.policy();
            table.add(
                    figures == null || change == null
                            ? List.of(name, figures == null ? "unstable" : TextTable.figure(figures.meanCost()))
                            : List.of(
                                    name,
                                    TextTable.figure(figures.meanCost()),
                                    TextTable.change(change.meanCost()),
                                    TextTable.change(change.margin()).substring(1),
                                    TextTable.figure(figures.p99Response()),
                                    TextTable.change(change.p99Response())));
        }
        table.print(text);
        text.println();
        if (!choice.drift().isEmpty()) {
            TextTable drift = new TextTable(List.of(choice.chosen().policy() + ", with", "Mean cost", "p99 response"));
            choice.drift()
                    .forEach((name, change) -> drift.add(List.of(
                            "  " + name, TextTable.change(change.meanCost()), TextTable.change(change.p99Response()))));
            drift.print(text);
            text.println();
        }
        ReportPrinter.printParagraph("Wrote " + MessageText.printable(out.toString()) + outcome(fit), text);
        choice.candidates().stream()
                .filter(candidate -> candidate.passedOver() != null)
                .forEach(candidate -> ReportPrinter.printNote(
                        candidate.policy() + " is passed over: " + candidate.passedOver() + ".", text));
    }
}
