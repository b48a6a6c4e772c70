package io.usher.cli;

import io.usher.evaluation.PaperExperiments;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Runs the papers' experiments. */
@Command(
        name = "papers",
        description = "Runs the experiments of the papers that Usher implements, and prints their figures beside ours.")
final class PapersCommand implements Runnable {
    private final Terminal terminal;

    @Option(names = "--jobs", paramLabel = "N", description = "Jobs in each run (default: ${DEFAULT-VALUE}).")
    int jobs = 2_000_000;

    @Option(names = "--seed", paramLabel = "N", description = "Of everything random (default: 1).")
    long seed = 1;

    PapersCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        for (PaperExperiments.Finding finding :
                terminal.withProgress("Simulating", context -> PaperExperiments.reproduce(jobs, seed, context))) {
            terminal.out().println(finding.title());
            TextTable table = new TextTable(List.of("  Policy", "Published", "Ours", "95% margin"));
            finding.rows()
                    .forEach(row -> table.add(List.of(
                            "  " + row.policy(),
                            row.published(),
                            TextTable.figure(row.ours()),
                            String.format(Locale.ROOT, "%.3f", row.margin()))));
            table.print(terminal.out());
            terminal.out().println();
        }
    }
}
