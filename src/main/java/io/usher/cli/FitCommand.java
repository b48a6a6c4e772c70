package io.usher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.document.CompactYamlWriter;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.evaluation.TraceFit;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.selection.SelectionResult;
import io.usher.trace.ParsedTrace;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Makes a system file from a trace. */
@Command(
        name = "fit",
        description =
                "Chooses and tunes a policy on a trace or log, checks it on stretches that it was not tuned on, and writes a system file.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  fit access.log.gz --servers 4 --load 0.8 --out systems/web.yaml",
            "  fit llm.csv --servers 8 --size '0.0001*prompt + 0.03*reply' --size-noise 0.5 --out llm.yaml",
            "  fit jobs.swf --system farm.yaml --p99-cap 1.1 --out fitted.yaml"
        })
final class FitCommand implements Runnable {
    private final Terminal terminal;

    @Parameters(paramLabel = "TRACE", description = TraceFlags.FORMATS)
    Path trace = Path.of("-");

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
            description = "Add learn: true, for a proxy, which knows no sizes: Usher estimates them from the routes.")
    boolean learn;

    @Option(names = "--json", description = "Print the evidence as JSON.")
    boolean json;

    FitCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        Terminal.requireWritable(out, trace);
        SystemDefinition servers = farm.system(terminal);
        ParsedTrace file = reading.read(terminal, trace);
        TraceFit fit = terminal.withProgress(
                "Fitting",
                context -> TraceFit.of(
                        file.trace(),
                        learn ? servers.learning() : servers,
                        file.load(farm.load),
                        sizeNoise,
                        p99Cap,
                        context));
        Terminal.write(
                out,
                out.toString().toLowerCase(Locale.ROOT).endsWith(".json")
                        ? Documents.write(fit.system(), DocumentFormat.JSON)
                        : CompactYamlWriter.of(fit.system()).getBytes(UTF_8));
        List<String> notes = Stream.concat(file.notes(farm.load).stream(), fit.notes().stream())
                .toList();
        if (json) {
            terminal.printJson(new TraceFit(fit.system(), fit.choice(), fit.jobs(), fit.load(), notes));
        } else {
            print(fit, terminal.out());
            notes.forEach(note -> ReportPrinter.printNote(note, terminal.out()));
        }
    }

    private void print(TraceFit fit, PrintStream text) {
        SelectionResult choice = fit.choice();
        text.println(ReportPrinter.heading(fit.jobs(), fit.system(), fit.load(), choice.baseline()));
        text.println();
        TextTable table = new TextTable(
                List.of("On stretches not tuned on", "Mean cost", "Change", "95% margin", "p99 response", "Change"));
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
        TextTable drift = new TextTable(List.of(choice.chosen().policy() + ", with", "Mean cost", "p99 response"));
        choice.drift()
                .forEach((name, change) -> drift.add(List.of(
                        "  " + name, TextTable.change(change.meanCost()), TextTable.change(change.p99Response()))));
        drift.print(text);
        text.println();
        text.println("Wrote " + MessageText.printable(out.toString()) + " with the policy "
                + choice.chosen().policy() + ".");
        choice.candidates().stream()
                .filter(candidate -> candidate.passedOver() != null)
                .forEach(candidate -> ReportPrinter.printNote(
                        candidate.policy() + " is passed over: " + candidate.passedOver() + ".", text));
    }
}
