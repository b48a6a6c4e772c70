package io.usher.simulation;

import io.usher.model.Arrivals;
import io.usher.model.Basis;
import io.usher.model.Discipline;
import io.usher.model.InvalidInputException;
import io.usher.model.Limits;
import io.usher.model.Observe;
import io.usher.model.PolicyDefinition;
import io.usher.model.Server;
import io.usher.model.SystemDefinition;
import io.usher.model.Ties;
import io.usher.model.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The policies that are worth trying on a system. Some may still turn out not to apply. */
public final class Lineup {
    /** Past this many servers, an assignment problem for every simulated job takes minutes. */
    private static final int ASSIGNED_SERVERS = 24;

    private Lineup() {}

    /** Least-connections as an operator would set it up: weighted, if the servers differ in capacity. */
    public static PolicyDefinition leastConnections(SystemDefinition system) {
        Ties ties = system.policy().ties();
        return system.equalCapacities() ? new PolicyDefinition.Jsq(ties) : new PolicyDefinition.Sed(ties);
    }

    /** The system's own policy, every candidate, and the baselines. */
    public static List<Contender> all(SystemDefinition system) {
        Ties ties = system.policy().ties();
        List<PolicyDefinition> definitions = new ArrayList<>(List.of(system.policy()));
        definitions.addAll(candidates(system));
        definitions.addAll(List.of(
                new PolicyDefinition.P2c(ties),
                new Basis.RoundRobin(null, null, ties),
                new Basis.Random(null, null, null, ties)));
        if (system.workVariesByServer()) {
            definitions.add(new Basis.MinEffort(ties));
        }
        if (!(system.policy() instanceof PolicyDefinition.Auto)) {
            definitions.add(new PolicyDefinition.Auto(null, ties));
        }
        return Stream.concat(
                        definitions.stream().distinct().map(Contender::of),
                        Stream.of(Contender.PEAK_EWMA, Contender.SHARED_QUEUE))
                .toList();
    }

    /** The row of {@link #all} with this name. */
    public static Contender named(SystemDefinition system, String name) {
        if (name.matches("(?i)least[-_ ]?conn(ections)?")) {
            return Contender.of(leastConnections(system));
        }
        List<Contender> all = all(system);
        return all.stream()
                .filter(contender -> contender.name().replace(" ", "").equalsIgnoreCase(name.replace(" ", "")))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        "policy",
                        Words.quote(name) + " is not a policy for this system",
                        Words.suggest(name, all.stream().map(Contender::name).toList())));
    }

    /** The policies that could be the best and need no tuning, the simplest first. */
    public static List<PolicyDefinition> candidates(SystemDefinition system) {
        Ties ties = system.policy().ties();
        boolean sizes = system.observe() == Observe.SIZES;
        int servers = system.servers().size();
        boolean alike = IntStream.range(0, servers)
                        .mapToObj(system::likeness)
                        .distinct()
                        .count()
                == 1;
        List<PolicyDefinition> policies =
                new ArrayList<>(List.of(new PolicyDefinition.Jsq(ties), new PolicyDefinition.Sed(ties)));
        if (sizes) {
            policies.add(new PolicyDefinition.Lwl(ties));
        }
        policies.add(new PolicyDefinition.Myopic(ties));
        List<Basis> bases = new ArrayList<>(List.of(Basis.Random.BY_CAPACITY));
        if (!alike && servers <= ASSIGNED_SERVERS) {
            bases.add(new Basis.Random(null, true, null, null));
        }
        if (system.workVariesByServer()) {
            bases.add(new Basis.MinEffort(null));
        }
        if (servers <= ASSIGNED_SERVERS || (alike && sizes && system.server(0).discipline() == Discipline.FCFS)) {
            boolean plain = system.equalCapacities() || system.arrivals() instanceof Arrivals.Booked;
            bases.add(
                    plain
                            ? Basis.RoundRobin.PLAIN
                            : new Basis.RoundRobin(
                                    null,
                                    system.servers().stream()
                                            .map(Server::capacity)
                                            .toList(),
                                    null));
            if (sizes) {
                bases.add(new Basis.SizeIntervals(null, true, null, null));
            }
        }
        bases.forEach(basis -> policies.add(new PolicyDefinition.Fpi(basis, null, ties)));
        if (servers <= (sizes ? Limits.GRID_SERVERS : 6)) {
            policies.add(new PolicyDefinition.Optimal(null, ties));
        }
        return policies;
    }

    /** Whether {@code ranked} applies. */
    public static boolean tunable(SystemDefinition system) {
        return system.observe() == Observe.SIZES
                && system.allFcfs()
                && system.servers().size() > 1;
    }
}
