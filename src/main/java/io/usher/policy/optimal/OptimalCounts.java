package io.usher.policy.optimal;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Arrivals;
import io.usher.model.Detail;
import io.usher.model.InvalidInputException;
import io.usher.model.Needs;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.model.distribution.Distribution;
import io.usher.policy.Analysis;
import io.usher.policy.Policy;
import io.usher.policy.ValueTable;
import io.usher.value.Means;
import io.usher.value.Workshop;
import io.usher.value.box.BoxRecipe;
import io.usher.value.box.BoxTable;
import io.usher.value.counts.Admission;
import io.usher.value.counts.Stay;
import io.usher.value.stream.JobStream;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code optimal} for a dispatcher that sees counts. */
public final class OptimalCounts {
    private OptimalCounts() {}

    public static Policy build(
            SystemDefinition system, PolicyDefinition.Optimal definition, Analysis load, Workshop workshop) {
        requireModelled(system);
        requireFitting(system, definition.box());
        List<Admission> servers = IntStream.range(0, system.servers().size())
                .mapToObj(server -> Admission.of(
                        system,
                        server,
                        system.meanSize() / system.server(server).speed()))
                .toList();
        JobStream holdingCosts = system.sources().stream()
                .map(source ->
                        JobStream.drawnFrom((Distribution) source.holdingCost(), source.rate() / system.arrivalRate()))
                .reduce(JobStream.NONE, JobStream::plus);
        BoxRecipe.Result result = workshop.table(
                new BoxRecipe(servers, system.arrivals(), holdingCosts, definition.box(), definition.ties()));
        BoxTable table = result.table();
        BoxTable.Figures figures = table.figures();
        List<Integer> all = IntStream.range(0, servers.size()).boxed().toList();

        Analysis analysis = load.withMeans(
                        "policy",
                        new Means(1, figures.cost(), figures.waiting(), figures.response() - figures.waiting()))
                .withBox(all.stream().map(table.lattice()::limit).toList(), figures.rounds(), figures.rules());
        if (result.unsettled() > 0) {
            analysis = analysis.withNote(
                    "The box stopped growing at the limit on states. Its last growth changed the mean cost by "
                            + Words.number(100 * result.unsettled()) + "%.");
        }
        List<String> columns = Stream.concat(
                        system.servers().stream().map(server -> "count:" + server.id()), Stream.of("value"))
                .toList();
        Map<Admission, Stay> shared = new HashMap<>();
        List<Stay> stays = servers.stream()
                .map(server -> shared.computeIfAbsent(server, unused -> new Stay(server, 0)))
                .toList();
        return new Policy(
                definition.typeName(),
                definition.ties(),
                Needs.ofEach(system, false, Detail.COUNT),
                analysis,
                List.of(new ValueTable(
                        all, columns, grid -> rows(table, requireNonNullElse(grid.max(), Double.POSITIVE_INFINITY)))),
                random -> new BoxScorer(system, stays, table));
    }

    /** Every state with no count above {@code max}; of those that only swap identical servers, one. */
    private static Stream<double[]> rows(BoxTable table, double max) {
        int[] counts = new int[table.lattice().servers()];
        return IntStream.range(0, table.lattice().size())
                .mapToObj(state -> {
                    double[] row = DoubleStream.concat(
                                    Arrays.stream(counts).asDoubleStream(),
                                    DoubleStream.of(table.value(state) - table.value(0)))
                            .toArray();
                    table.lattice().advance(counts);
                    return row;
                })
                .filter(row -> Arrays.stream(row, 0, counts.length).allMatch(count -> count <= max));
    }

    private static void requireModelled(SystemDefinition system) {

        boolean periodic = system.arrivals() instanceof Arrivals.Periodic;
        if (!periodic && !(system.arrivals() instanceof Arrivals.Poisson)) {
            throw new InvalidInputException(
                    "arrivals.type", "optimal needs poisson or periodic arrivals", "Use fpi on a round-robin basis");
        }
        for (int i = 0; i < system.servers().size(); i++) {
            if (system.dedicatedAt(i).isPresent()) {
                throw new InvalidInputException(
                        "servers[" + i + "].dedicated",
                        "is not part of the model that optimal solves",
                        "Use fpi on a random basis");
            }
            if (periodic && system.server(i).workers() > 1) {
                throw new InvalidInputException(
                        "servers[" + i + "].workers",
                        "several workers need poisson arrivals",
                        "Use poisson arrivals, or the policy sed");
            }
        }
    }

    /** The corner pools every worker, so each must be busy there. A box of zeros is that corner alone. */
    private static void requireFitting(SystemDefinition system, @Nullable List<Integer> box) {
        if (box == null) {
            return;
        }
        if (box.size() != system.servers().size()) {
            throw new InvalidInputException(
                    "policy.box",
                    "has " + box.size() + " entries",
                    "Give one for each server, in their order, or leave it out");
        }
        for (int i = 0; i < box.size(); i++) {
            if (box.get(i) < system.server(i).workers() && Collections.max(box) > 0) {
                throw new InvalidInputException(
                        "policy.box[" + i + "]",
                        "is below the server's workers",
                        "Give at least " + system.server(i).workers());
            }
        }
    }
}
