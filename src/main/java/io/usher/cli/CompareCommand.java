package io.usher.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.usher.document.Documents;
import io.usher.document.MalformedDocumentException;
import io.usher.evaluation.ComparedPolicy;
import io.usher.evaluation.ComparisonReport;
import io.usher.evaluation.GainBreakdown;
import io.usher.evaluation.PatienceSweep;
import io.usher.evaluation.PolicyComparison;
import io.usher.evaluation.Scenario;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.simulation.engine.ResponseObserver;
import io.usher.trace.TraceOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Shows how each policy would have done. */
@Command(
        name = "compare",
        description =
                "Shows how each policy would have done on a trace or log, on a system's own laws, or on a built-in workload.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  compare access.log access.log.1 access.log.2.gz --report gain.html",
            "  compare access.log --patience 5",
            "  compare access.log.gz --servers 4 --load 0.8",
            "  compare llm.csv --servers 4,2,1,1 --size '0.0001*prompt + 0.03*reply' --size-noise 0.5",
            "  compare --system farm.yaml --jobs 1000000 --policy lwl --policy auto --json",
            "  compare --system farm.yaml --load 0.5,0.7,0.9 --report sweep.html",
            "  compare today.csv --system fitted.yaml"
        })
final class CompareCommand implements Runnable {
    private final Terminal terminal;

    @Parameters(arity = "0..*", paramLabel = "TRACE", description = TraceFlags.FORMATS)
    List<Path> traces = new ArrayList<>();

    @Mixin
    FarmFlags farm = new FarmFlags();

    @Mixin
    TraceFlags reading = new TraceFlags();

    @Option(
            names = "--policy",
            paramLabel = "NAME|YAML",
            description = "Run only this one and least-connections; may be repeated.")
    List<String> policies = new ArrayList<>();

    @Option(
            names = "--size-noise",
            paramLabel = "SIGMA",
            description = "Give the policies size estimates with this lognormal error.")
    double sizeNoise;

    @Option(names = "--staleness", paramLabel = "TIME", description = "Show the policies the queues only this often.")
    double staleness;

    @Option(
            names = "--jobs",
            paramLabel = "N",
            description = "Jobs to draw, or the most of a trace to replay (default: " + Scenario.DEFAULT_JOBS + ").")
    @Nullable
    Integer jobs;

    @Option(
            names = "--patience",
            paramLabel = "SECONDS",
            description =
                    "Also replay the trace ever faster with clients that leave after this long, to find where the site falls over (default: the system's hold.patience).")
    @Nullable
    Double patience;

    @Option(names = "--seed", paramLabel = "N", description = "Of everything random (default: 1).")
    long seed = 1;

    @Option(names = "--json", description = "Print JSON, with every figure and its margin.")
    boolean json;

    @Option(
            names = "--report",
            paramLabel = "FILE",
            description =
                    "Also write an HTML page, with charts. With a trace it has the sidecar's gain by percentile, by load and by route.")
    @Nullable
    Path page;

    CompareCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        if (page != null) {
            Terminal.requireWritable("report", page, traces);
        }
        // With --patience, a list of loads is for the clients that leave, and not for the policies.
        List<Double> patienceLoads = patience == null ? List.of() : farm.takeSweep();
        List<Double> policyLoads = farm.takeSweep();
        Scenario scenario = traces.isEmpty() ? drawnScenario() : traceScenario();
        double waits = requireNonNullElse(patience, scenario.system().patience());
        PatienceSweep sweep = traces.isEmpty() || (patience == null && Double.isInfinite(waits))
                ? null
                : new PatienceSweep(scenario, waits, patienceLoads);
        GainBreakdown.Recorder recorder =
                page == null || traces.isEmpty() ? null : new GainBreakdown.Recorder(scenario);
        List<ComparedPolicy> chosen = new ArrayList<>(
                policies.stream().map(policy -> compared(scenario, policy)).toList());
        if (recorder != null && !chosen.isEmpty()) {
            chosen.addAll(recorder.rows());
        }
        PolicyComparison comparison =
                new PolicyComparison(scenario, chosen, sizeNoise, staleness, seed).sweeping("load", policyLoads);
        ComparisonReport report = terminal.withProgress(
                "Simulating",
                context -> comparison.run(
                        context, true, row -> recorder == null ? ResponseObserver.NONE : recorder.observer(row)));
        if (sweep != null) {
            report = report.with(terminal.withProgress("Raising the load", context -> sweep.run(context.progress())));
        }
        ReportTables tables = new ReportTables(report, scenario);
        if (json) {
            terminal.printJson(report);
        } else {
            new ReportPrinter(tables).print(terminal.out());
        }
        if (page != null) {
            GainBreakdown breakdown = recorder == null
                    ? null
                    : terminal.withProgressIfSlow(
                            "Trying other loads",
                            context -> recorder.finish(tables.report().sweep(), seed, context));
            Terminal.write(
                    "report", page, new HtmlReport(tables, breakdown).html().getBytes(UTF_8));
            terminal.err().println("Wrote " + MessageText.printable(page.toString()) + ".");
        }
    }

    private Scenario drawnScenario() {
        if (!reading.options().equals(TraceOptions.DETECT) || patience != null) {
            throw new InvalidInputException(
                    "", "Options that need a trace are given, but no trace is", "Name the file");
        }
        if (farm.file == null) {
            farm.servers = requireNonNullElse(farm.servers, "4");
        }
        SystemDefinition definition = farm.system(terminal);
        int count = requireNonNullElse(jobs, Scenario.DEFAULT_JOBS);
        return farm.file == null
                ? Scenario.builtIn(definition, farm.load(), count, seed)
                : Scenario.of(definition, farm.load(), count, seed);
    }

    private Scenario traceScenario() {
        return farm.scenario(terminal, () -> reading.read(terminal, traces), seed)
                .sampled(requireNonNullElse(jobs, Scenario.DEFAULT_JOBS), seed);
    }

    private static ComparedPolicy compared(Scenario scenario, String policy) {
        if (!policy.contains(":")) {
            return ComparedPolicy.named(scenario, policy);
        }
        try {
            return ComparedPolicy.of(InvalidInputException.within(
                    "policy", () -> Documents.read(policy.getBytes(UTF_8), "yaml", PolicyDefinition.class)));
        } catch (MalformedDocumentException malformed) {
            throw malformed.fault().under("policy");
        }
    }
}
