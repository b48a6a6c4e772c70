package io.usher.policy.basis;

import io.usher.model.InvalidInputException;
import io.usher.model.JobSource;
import io.usher.model.SizePerServer;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.policy.Analysis;
import io.usher.value.Workshop;
import io.usher.value.stream.Flow;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Rivals;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Refuses systems whose queues would grow without end. */
public final class Loads {
    /** A load this close to 1 is 1 but for rounding. */
    private static final double FULL = 1 - 1e-9;

    private Loads() {}

    static boolean stable(double load) {
        return load < FULL;
    }

    /** The system's load. Where a job's work depends on its server, that is the least any policy could reach. */
    public static double requireStable(SystemDefinition system, Workshop workshop) {
        double work = system.workVariesByServer() ? leastWork(system, workshop) : sum(system.sources().stream());
        for (int server = 0; server < system.servers().size(); server++) {
            double dedicated = sum(system.dedicatedAt(server).stream());
            if (!stable(dedicated / system.server(server).capacity())) {
                throw new InvalidInputException(
                        "servers[" + server + "].dedicated",
                        "alone gives the server a load of "
                                + Words.number(dedicated / system.server(server).capacity()),
                        "Lower its rate, or raise the server's speed, until the load is below 1");
            }
            work += dedicated;
        }
        double load = work / system.capacity();
        if (!stable(load)) {
            throw new InvalidInputException(
                    "arrivals",
                    "the load is " + Words.number(load) + ": work arrives at " + Words.number(work)
                            + " per unit of time and the capacity is " + Words.number(system.capacity())
                            + ", so the queues grow without end",
                    "Lower the arrival rate or the job sizes, or add capacity, until the load is below 1");
        }
        return load;
    }

    private static double sum(Stream<JobSource> sources) {
        return sources.mapToDouble(JobSource::work).sum();
    }

    /** The capacity used if each job goes where it takes the least, counting a server's time at its own speed. */
    private static double leastWork(SystemDefinition system, Workshop workshop) {
        double work = 0;
        for (JobSource source : system.sources()) {
            double thrift = system.servers().stream()
                    .mapToDouble(server -> source.speedAt(server) / server.speed())
                    .max()
                    .orElseThrow();
            int servers = system.servers().size();
            Flow flow = Flow.of(source, thrift);
            work += system.sizePerServer() == SizePerServer.SAME
                    ? source.work() / thrift
                    : servers
                            * new JobStream(List.of(flow.against(new Rivals(Map.of(1.0, servers - 1)))))
                                    .moments(workshop)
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
            SystemDefinition system, String field, Route route, Layout layout, Workshop workshop) {
        List<Analysis.ServerLoad> loads = List.copyOf(layout.loads(workshop).values());
        List<String> overloaded = loads.stream()
                .filter(server -> !stable(server.load()))
                .map(server -> Words.quote(server.id()) + " a load of " + Words.number(server.load()))
                .toList();
        if (!overloaded.isEmpty()) {
            throw new InvalidInputException(
                    field,
                    "gives " + Words.list(overloaded) + ", so the queue there grows without end",
                    "Send less there until every load is below 1: change the weights, sequence or thresholds, or use random with optimize: true");
        }
        double work = IntStream.range(0, loads.size())
                .mapToDouble(server ->
                        loads.get(server).load() * system.server(server).capacity())
                .sum();
        return Analysis.ofLoad(work / system.capacity()).withBasis(route.describe(system), loads);
    }
}
