package io.usher.simulation;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.usher.document.Documents;
import io.usher.model.Limits;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.simulation.engine.Experiment;
import io.usher.simulation.engine.Figures;
import io.usher.simulation.engine.Outcome;
import io.usher.simulation.workload.Synthetic;
import io.usher.value.Workshop;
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
public final class Papers {
    private Papers() {}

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

    public static List<Finding> reproduce(int jobs, long seed, Workshop workshop) {
        List<Setting> settings = listing().experiments();
        return IntStream.range(0, settings.size())
                .parallel()
                .mapToObj(i -> run(settings.get(i), jobs, seed, workshop.share(1.0 / settings.size())))
                .toList();
    }

    static Listing listing() {
        try (InputStream in = requireNonNull(Papers.class.getResourceAsStream("papers.yaml"))) {
            return Documents.read(Documents.bytes(in), "yaml", Listing.class);
        } catch (IOException error) {
            throw new UncheckedIOException(error);
        }
    }

    static Finding run(Setting setting, int jobs, long seed, Workshop workshop) {
        SystemDefinition system = setting.system();
        Experiment experiment = new Experiment(system, new Synthetic(system, jobs, seed), 0, 0, seed);
        Map<String, Outcome> outcomes = new HashMap<>();
        for (Entry entry : setting.policies()) {
            Contender contender =
                    entry.policy() == null ? Lineup.named(system, entry.name()) : Contender.of(entry.policy());
            outcomes.put(
                    entry.name(),
                    contender
                            .run(
                                    experiment,
                                    Limits.BUILD_STEPS,
                                    workshop.share(1.0 / setting.policies().size()))
                            .outcome());
        }
        Outcome yardstick = outcomes.get(setting.over());
        List<Row> rows = new ArrayList<>();
        for (Entry entry : setting.policies()) {
            Outcome outcome = requireNonNull(outcomes.get(entry.name()));
            double scale = yardstick == null ? 1 : yardstick.get(Figures::meanCost);
            Figures margins = outcome.margins();
            double margin = margins == null
                    ? Double.NaN
                    : yardstick == null ? margins.meanCost() : outcome.marginAgainst(yardstick, Figures::meanCost);
            rows.add(new Row(
                    entry.name(),
                    requireNonNullElse(entry.published(), ""),
                    outcome.get(Figures::meanCost) / scale,
                    margin / scale));
        }
        return new Finding(setting.title(), rows);
    }
}
