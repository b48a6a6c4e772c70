package io.usher.policy.optimal;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.distribution.Distribution;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Analysis;
import io.usher.policy.BuildRequest;
import io.usher.policy.Policy;
import io.usher.policy.ValueFunctionView;
import io.usher.value.SteadyStateMeans;
import io.usher.value.countmdp.BoxTable;
import io.usher.value.countmdp.BoxTableSolver;
import io.usher.value.counts.AdmissionCost;
import io.usher.value.counts.DelayCostSplit;
import io.usher.value.stream.JobStream;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The policies that are solved on a box of counts: {@code optimal}, and {@code fpi} on jsq or sed (2017 paper). */
public final class CountBoxPolicies {
    private CountBoxPolicies() {}

    public static Policy optimal(BuildRequest<PolicyDefinition.Optimal> request) {
        return build(request, request.definition().box(), BoxTableSolver.Routing.OPTIMAL);
    }

    /** One step of policy iteration on jsq or sed. The basis breaks ties as the policy does. */
    public static Policy improved(BuildRequest<PolicyDefinition.Fpi> request) {
        if (request.system().observe() != QueueKnowledge.COUNTS) {
            throw new InvalidInputException(
                    "policy.basis.type",
                    "works only with counts",
                    "Add observe: counts, or use a basis such as round-robin");
        }
        if (!(request.system().arrivals() instanceof ArrivalProcess.Poisson)) {
            throw new InvalidInputException(
                    "arrivals.type",
                    request.definition().label() + " needs poisson arrivals",
                    "Use a round-robin basis");
        }
        return build(
                request,
                request.definition().box(),
                request.definition().basis() instanceof PolicyDefinition.Jsq
                        ? BoxTableSolver.Routing.JSQ
                        : BoxTableSolver.Routing.SED);
    }

    private static Policy build(BuildRequest<?> request, @Nullable List<Integer> box, BoxTableSolver.Routing routing) {
        SystemDefinition system = request.system();
        PolicyDefinition definition = request.definition();
        BuildContext context = request.context();
        requireModelled(system);
        requireFitting(system, box);
        List<AdmissionCost> servers = IntStream.range(0, system.servers().size())
                .mapToObj(server -> AdmissionCost.of(
                        system,
                        server,
                        system.meanSize() / system.server(server).speed()))
                .toList();
        JobStream holdingCosts = system.sources().stream()
                .map(source ->
                        JobStream.drawnFrom((Distribution) source.holdingCost(), source.rate() / system.arrivalRate()))
                .reduce(JobStream.NONE, JobStream::plus);
        BoxTableSolver.Result result = context.table(
                new BoxTableSolver(servers, system.arrivals(), holdingCosts, box, routing, definition.ties()));
        BoxTable table = result.table();
        BoxTable.Figures figures = table.figures();
        List<Integer> all = IntStream.range(0, servers.size()).boxed().toList();

        Analysis analysis = Analysis.ofLoad(request.load())
                .withMeans(
                        routing == BoxTableSolver.Routing.OPTIMAL ? "policy" : "basis",
                        new SteadyStateMeans(
                                1, figures.cost(), figures.waiting(), figures.response() - figures.waiting()))
                .withBox(all.stream().map(table.stateSpace()::limit).toList(), figures.rounds(), figures.rules());
        if (result.unsettled() > 0) {
            analysis = analysis.withNote(
                    "The box stopped growing at the limit on states. Its last growth changed the mean cost by "
                            + SignificantDigits.format(100 * result.unsettled()) + "%.");
        }
        List<String> columns = Stream.concat(
                        system.servers().stream().map(server -> "count:" + server.id()), Stream.of("value"))
                .toList();
        Map<AdmissionCost, DelayCostSplit> shared = new HashMap<>();
        List<DelayCostSplit> delaySplits = servers.stream()
                .map(server -> shared.computeIfAbsent(server, unused -> new DelayCostSplit(server, 0)))
                .toList();
        return new Policy(
                definition.label(),
                definition.ties(),
                RequiredState.ofEach(system, false, QueueDetail.COUNT),
                analysis,
                List.of(new ValueFunctionView(
                        all, columns, grid -> rows(table, requireNonNullElse(grid.max(), Double.POSITIVE_INFINITY)))),
                random -> new CountBoxScorer(definition.label(), system, delaySplits, table));
    }

    /** Every state with no count above {@code max}; of those that only swap identical servers, one. */
    private static Stream<double[]> rows(BoxTable table, double max) {
        int[] counts = new int[table.stateSpace().servers()];
        return IntStream.range(0, table.stateSpace().size())
                .mapToObj(state -> {
                    double[] row = DoubleStream.concat(
                                    Arrays.stream(counts).asDoubleStream(),
                                    DoubleStream.of(table.value(state) - table.value(0)))
                            .toArray();
                    table.stateSpace().advance(counts);
                    return row;
                })
                .filter(row -> Arrays.stream(row, 0, counts.length).allMatch(count -> count <= max));
    }

    private static void requireModelled(SystemDefinition system) {

        boolean periodic = system.arrivals() instanceof ArrivalProcess.Periodic;
        if (!periodic && !(system.arrivals() instanceof ArrivalProcess.Poisson)) {
            throw new InvalidInputException(
                    "arrivals.type", "optimal needs poisson or periodic arrivals", "Use fpi on a round-robin basis");
        }
        for (int i = 0; i < system.servers().size(); i++) {
            if (system.dedicatedAt(i).isPresent()) {
                throw new InvalidInputException(
                        "servers[" + i + "].dedicated",
                        "is not part of the model that " + system.policy().label() + " solves",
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
