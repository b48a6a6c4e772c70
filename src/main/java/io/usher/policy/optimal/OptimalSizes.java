package io.usher.policy.optimal;

import io.usher.model.Delay;
import io.usher.model.Detail;
import io.usher.model.InvalidInputException;
import io.usher.model.Job;
import io.usher.model.Limits;
import io.usher.model.Needs;
import io.usher.model.PolicyDefinition;
import io.usher.model.SizePerServer;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.policy.Analysis;
import io.usher.policy.BacklogScorer;
import io.usher.policy.Policy;
import io.usher.policy.ValueTable;
import io.usher.value.Workshop;
import io.usher.value.grid.GridRecipe;
import io.usher.value.grid.GridTable;
import io.usher.value.stream.Flow;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Moments;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** {@code optimal} for a dispatcher that sees sizes. */
public final class OptimalSizes extends BacklogScorer {
    private final ToDoubleFunction<double[]> reader;

    /** Pairs of identical servers, in an order that sorts their backlogs. */
    private final int[][] twins;

    private final double[] state;

    private OptimalSizes(SystemDefinition system, GridTable table) {
        super(system);
        reader = table.reader();
        state = new double[system.servers().size()];
        twins = IntStream.range(0, state.length)
                .boxed()
                .flatMap(one -> IntStream.range(one + 1, state.length)
                        .filter(other -> system.likeness(one).equals(system.likeness(other))
                                && table.end(one) == table.end(other))
                        .mapToObj(other -> new int[] {one, other}))
                .toArray(int[][]::new);
    }

    public static Policy build(
            SystemDefinition system, PolicyDefinition.Optimal definition, Analysis load, Workshop workshop) {
        requireModelled(system, definition, workshop);
        GridTable table = workshop.table(new GridRecipe(
                system.withPolicy(new PolicyDefinition.Optimal(null, null)), load.load(), definition.box()));
        List<Integer> all = IntStream.range(0, system.servers().size()).boxed().toList();
        List<String> columns = Stream.concat(
                        system.servers().stream().map(server -> "backlog:" + server.id()), Stream.of("value"))
                .toList();
        String ends = Words.list(
                all.stream().map(server -> Words.number(table.end(server))).toList());
        return new Policy(
                definition.typeName(),
                definition.ties(),
                Needs.ofEach(system, true, Detail.BACKLOG),
                load.withMeans("policy", table.means())
                        .withNote(
                                "Solved on a grid of " + table.points() + " backlogs per server, up to " + ends + "."),
                List.of(new ValueTable(
                        all,
                        columns,
                        grid -> rows(
                                table, all.size(), grid.upTo(table.end(0) / 10).toArray()))),
                random -> new OptimalSizes(system, table));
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
            SystemDefinition system, PolicyDefinition.Optimal definition, Workshop workshop) {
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
        require(system.sizePerServer() == SizePerServer.SAME, "sizePerServer", "must be same for optimal");
        require(
                system.cost().delay() != Delay.NONE,
                "cost.delay",
                "must cost something, or the cheapest queue would grow without end");
        Moments moments = new JobStream(system.sources().stream()
                        .map(source -> Flow.of(source, 1))
                        .toList())
                .moments(workshop);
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
