package io.usher.policy.optimal;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.distribution.Correlation;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.Analysis;
import io.usher.policy.BuildRequest;
import io.usher.policy.FcfsValueScorer;
import io.usher.policy.Policy;
import io.usher.policy.ValueFunctionView;
import io.usher.value.backlogmdp.GridTable;
import io.usher.value.backlogmdp.GridTableSolver;
import io.usher.value.stream.JobClassStream;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** {@code optimal} for a dispatcher that sees sizes. */
public final class OptimalSizePolicy extends FcfsValueScorer {
    private final ToDoubleFunction<double[]> reader;

    /** Pairs of identical servers, in an order that sorts their backlogs. */
    private final int[][] twins;

    private final double[] state;

    private OptimalSizePolicy(SystemDefinition system, GridTable table) {
        super(system);
        reader = table.reader();
        state = new double[system.servers().size()];
        twins = IntStream.range(0, state.length)
                .boxed()
                .flatMap(one -> IntStream.range(one + 1, state.length)
                        .filter(other -> system.equivalenceKey(one).equals(system.equivalenceKey(other))
                                && table.end(one) == table.end(other))
                        .mapToObj(other -> new int[] {one, other}))
                .toArray(int[][]::new);
    }

    public static Policy build(BuildRequest<PolicyDefinition.Optimal> request) {
        SystemDefinition system = request.system();
        PolicyDefinition.Optimal definition = request.definition();
        BuildContext context = request.context();
        requireModelled(system, definition, context);
        GridTable table = context.table(new GridTableSolver(
                system.withPolicy(new PolicyDefinition.Optimal(null, null)), request.load(), definition.box()));
        List<Integer> all = IntStream.range(0, system.servers().size()).boxed().toList();
        List<String> columns = Stream.concat(
                        system.servers().stream().map(server -> "backlog:" + server.id()), Stream.of("value"))
                .toList();
        String ends = MessageText.list(all.stream()
                .map(server -> SignificantDigits.format(table.end(server)))
                .toList());
        return new Policy(
                definition.typeName(),
                definition.ties(),
                RequiredState.ofEach(system, true, QueueDetail.BACKLOG),
                Analysis.ofLoad(request.load())
                        .withMeans("policy", table.means())
                        .withNote(
                                "Solved on a grid of " + table.points() + " backlogs per server, up to " + ends + "."),
                List.of(new ValueFunctionView(
                        all,
                        columns,
                        grid -> rows(
                                table, all.size(), grid.upTo(table.end(0) / 10).toArray()))),
                random -> new OptimalSizePolicy(system, table));
    }

    private static Stream<double[]> rows(GridTable table, int servers, double[] backlogs) {
        ToDoubleFunction<double[]> reader = table.reader();
        return LongStream.range(0, (long) Math.pow(backlogs.length, servers)).mapToObj(index -> {
            double[] row = new double[servers + 1];
            Arrays.setAll(
                    row,
                    server -> backlogs[(int) (index / (long) Math.pow(backlogs.length, server) % backlogs.length)]);
            row[servers] = reader.applyAsDouble(row);
            return row;
        });
    }

    @Override
    protected void rises(Job job, double[] backlogs, double[] rises) {
        double here = value(backlogs, 0, 0);
        for (int server = 0; server < backlogs.length; server++) {
            rises[server] = value(backlogs, server, job.serviceTime(server)) - here;
        }
    }

    /** Identical servers are looked up in one order, so that they tie exactly. */
    private double value(double[] backlogs, int server, double added) {
        System.arraycopy(backlogs, 0, state, 0, state.length);
        state[server] += added;
        for (int[] pair : twins) {
            double low = Math.min(state[pair[0]], state[pair[1]]);
            state[pair[1]] = Math.max(state[pair[0]], state[pair[1]]);
            state[pair[0]] = low;
        }
        return reader.applyAsDouble(state);
    }

    private static void requireModelled(
            SystemDefinition system, PolicyDefinition.Optimal definition, BuildContext context) {
        int servers = system.servers().size();
        require(
                servers <= Limits.GRID_SERVERS,
                "servers",
                "are more than the " + Limits.GRID_SERVERS + " that optimal can solve with sizes");
        requireFcfs(system);
        for (int i = 0; i < servers; i++) {
            require(system.server(i).workers() == 1, "servers[" + i + "].workers", "must be 1 for optimal with sizes");
            require(
                    system.dedicatedAt(i).isEmpty(),
                    "servers[" + i + "].dedicated",
                    "is not part of the model that optimal solves");
        }
        require(system.sizePerServer() == Correlation.SAME, "sizePerServer", "must be same for optimal");
        require(
                system.cost().delay() != DelayMeasure.NONE,
                "cost.delay",
                "must cost something, or the cheapest queue would grow without end");
        StreamMoments moments = new JobStream(system.sources().stream()
                        .map(source -> JobClassStream.of(source, 1))
                        .toList())
                .moments(context);
        require(moments.finiteVariance(), "jobSize", "has an infinite variance, so no policy has a finite mean cost");
        require(
                Double.isFinite(moments.holdingRate()),
                "cost.holdingCost",
                "has an infinite mean with these sizes, so no policy has a finite mean cost");
        List<Integer> box = definition.box();
        if (box != null && (box.size() != servers || box.contains(0))) {
            throw new InvalidInputException(
                    "policy.box",
                    "must give each server's largest backlog, above 0",
                    "Give one for each server, or leave it out");
        }
    }

    private static void require(boolean holds, String field, String reason) {
        if (!holds) {
            throw new InvalidInputException(field, reason, "Use auto, or ranked");
        }
    }
}
