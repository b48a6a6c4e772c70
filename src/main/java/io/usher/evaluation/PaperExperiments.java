package io.usher.evaluation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.document.Documents;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.simulation.workload.SyntheticWorkload;
import io.usher.value.table.BuildContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The papers' experiments, which papers.yaml lists with the figures that were published. */
public final class PaperExperiments {
    private PaperExperiments() {}

    /** @param ours the mean cost, over that of the experiment's yardstick if it has one */
    public record Row(String policy, String published, double ours, double margin) {}

    public record Finding(String title, List<Row> rows) {}

    record Listing(List<Setting> experiments) {}

    /** @param over the policy that the others are measured against */
    record Setting(
            String title, SystemDefinition system, @Nullable String over, List<Entry> policies) {}

    /** @param policy where the name is not one of a comparison's rows */
    record Entry(
            String name,
            @Nullable PolicyDefinition policy,
            @Nullable String published) {}

    public static List<Finding> reproduce(int jobs, long seed, BuildContext context) {
        List<Setting> settings = listing().experiments();
        return IntStream.range(0, settings.size())
                .parallel()
                .mapToObj(i -> run(settings.get(i), jobs, seed, context.share(1.0 / settings.size())))
                .toList();
    }

    static Listing listing() {
        try (InputStream in = requireNonNull(PaperExperiments.class.getResourceAsStream("papers.yaml"))) {
            return Documents.read(Documents.bytes(in), "yaml", Listing.class);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    static Finding run(Setting setting, int jobs, long seed, BuildContext context) {
        SystemDefinition system = setting.system();
        SimulationSetup setup = new SimulationSetup(system, new SyntheticWorkload(system, jobs, seed), 0, 0, seed);
        Map<String, SimulationResult> outcomes = new HashMap<>();
        for (Entry entry : setting.policies()) {
            ComparedPolicy compared = entry.policy() == null
                    ? ComparedPolicy.named(new Scenario(system, setup.workload(), 0, List.of(), null), entry.name())
                    : ComparedPolicy.of(entry.policy());
            outcomes.put(
                    entry.name(),
                    compared.run(
                                    setup,
                                    null,
                                    Limits.BUILD_STEPS,
                                    context.share(1.0 / setting.policies().size()))
                            .outcome());
        }
        SimulationResult yardstick = outcomes.get(setting.over());
        List<Row> rows = new ArrayList<>();
        for (Entry entry : setting.policies()) {
            SimulationResult outcome = requireNonNull(outcomes.get(entry.name()));
            double scale = yardstick == null ? 1 : yardstick.get(JobStatistics::meanCost);
            JobStatistics margins = outcome.margins();
            double margin = margins == null
                    ? Double.NaN
                    : yardstick == null
                            ? margins.meanCost()
                            : outcome.marginAgainst(yardstick, JobStatistics::meanCost);
            rows.add(new Row(
                    entry.name(),
                    requireNonNullElse(entry.published(), ""),
                    outcome.get(JobStatistics::meanCost) / scale,
                    margin / scale));
        }
        return new Finding(setting.title(), rows);
    }
}
