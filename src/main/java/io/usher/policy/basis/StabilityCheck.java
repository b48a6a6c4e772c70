package io.usher.policy.basis;

import io.usher.model.distribution.Correlation;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Analysis;
import io.usher.value.stream.CompetingServers;
import io.usher.value.stream.JobClassStream;
import io.usher.value.stream.JobStream;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Computes loads, and refuses a system or a basis under which a queue would grow without end. A load is the work that
 * arrives per unit of time over the capacity, and must be below 1.
 */
public final class StabilityCheck {
    /** A load this close to 1 is 1 but for rounding. */
    private static final double FULL = 1 - 1e-9;

    private StabilityCheck() {}

    static boolean stable(double load) {
        return load < FULL;
    }

    /** The system's load. Where a job's work depends on its server, that is the least any policy could reach. */
    public static double requireStable(SystemDefinition system, BuildContext context) {
        double work = system.workVariesByServer() ? leastWork(system, context) : sum(system.sources().stream());
        for (int server = 0; server < system.servers().size(); server++) {
            double dedicated = sum(system.dedicatedAt(server).stream());
            if (!stable(dedicated / system.server(server).capacity())) {
                throw new InvalidInputException(
                        "servers[" + server + "].dedicated",
                        "alone gives the server a load of "
                                + SignificantDigits.format(
                                        dedicated / system.server(server).capacity()),
                        "Lower its rate, or raise the server's speed, until the load is below 1");
            }
            work += dedicated;
        }
        double load = work / system.capacity();
        if (!stable(load)) {
            throw new InvalidInputException(
                    "arrivals",
                    "the load is " + SignificantDigits.format(load) + ": work arrives at "
                            + SignificantDigits.format(work)
                            + " per unit of time and the capacity is " + SignificantDigits.format(system.capacity())
                            + ", so the queues grow without end",
                    "Lower the arrival rate or the job sizes, or add capacity, until the load is below 1");
        }
        return load;
    }

    private static double sum(Stream<ResolvedJobClass> sources) {
        return sources.mapToDouble(ResolvedJobClass::work).sum();
    }

    /** The capacity used if each job goes where it takes the least, counting a server's time at its own speed. */
    private static double leastWork(SystemDefinition system, BuildContext context) {
        double work = 0;
        for (ResolvedJobClass source : system.sources()) {
            double bestSpeedup = system.servers().stream()
                    .mapToDouble(server -> source.speedAt(server) / server.speed())
                    .max()
                    .orElseThrow();
            int servers = system.servers().size();
            JobClassStream flow = JobClassStream.of(source, bestSpeedup);
            work += system.sizePerServer() == Correlation.SAME
                    ? source.work() / bestSpeedup
                    : servers
                            * new JobStream(List.of(flow.against(new CompetingServers(Map.of(1.0, servers - 1)))))
                                    .moments(context)
                                    .load();
        }
        return work;
    }

    /**
     * The loads under a basis.
     *
     * @param field where the basis is defined
     */
    public static Analysis underBasis(
            SystemDefinition system,
            String field,
            RoutingTree tree,
            TrafficAllocation allocation,
            BuildContext context) {
        List<Analysis.ServerLoad> loads = List.copyOf(allocation.loads(context).values());
        List<String> overloaded = loads.stream()
                .filter(server -> !stable(server.load()))
                .map(server -> MessageText.quote(server.id()) + " a load of " + SignificantDigits.format(server.load()))
                .toList();
        if (!overloaded.isEmpty()) {
            throw new InvalidInputException(
                    field,
                    "gives " + MessageText.list(overloaded) + ", so the queue there grows without end",
                    "Send less there until every load is below 1: change the weights, sequence or thresholds, or use random with optimize: true");
        }
        double work = IntStream.range(0, loads.size())
                .mapToDouble(server ->
                        loads.get(server).load() * system.server(server).capacity())
                .sum();
        return Analysis.ofLoad(work / system.capacity()).withBasis(tree.describe(system), loads);
    }
}
