package io.usher.registry;

import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.Limits;
import java.util.ArrayList;
import java.util.List;

/** Chooses the variants to try of those policies whose options, or whose cost to build, depend on the system. */
final class PolicyVariants {
    /** Past this many servers, an assignment problem for every simulated job takes minutes. */
    private static final int MOST_ASSIGNED_SERVERS = 24;

    /** Past this many servers, a box of counts that is large enough has too many states. */
    private static final int MOST_OPTIMAL_SERVERS = 6;

    private PolicyVariants() {}

    /** One for each basis that suits the system, the simplest first. */
    static List<PolicyDefinition.Fpi> fpi(SystemDefinition system) {
        boolean sizes = system.observe() == QueueKnowledge.SIZES;
        int servers = system.servers().size();
        boolean alike = system.identicalServers();
        List<Basis> bases = new ArrayList<>(List.of(Basis.Random.BY_CAPACITY));
        if (!alike && servers <= MOST_ASSIGNED_SERVERS) {
            bases.add(new Basis.Random(null, true, null, null));
        }
        if (system.workVariesByServer()) {
            bases.add(new Basis.MinEffort(null));
        }
        if (servers <= MOST_ASSIGNED_SERVERS || (alike && sizes && system.allFcfs())) {
            bases.add(roundRobinByCapacity(system));
            if (sizes) {
                bases.add(new Basis.SizeIntervals(null, true, null, null));
            }
        }
        return bases.stream()
                .map(basis -> new PolicyDefinition.Fpi(
                        basis, null, null, system.policy().ties()))
                .toList();
    }

    private static Basis roundRobinByCapacity(SystemDefinition system) {
        return system.equalCapacities() || system.arrivals() instanceof ArrivalProcess.Booked
                ? Basis.RoundRobin.PLAIN
                : new Basis.RoundRobin(
                        null, system.servers().stream().map(Server::capacity).toList(), null);
    }

    /** Its weights are only a placeholder, which tuning replaces. */
    static List<PolicyDefinition.Ranked> ranked(SystemDefinition system) {
        return system.decidesOnBacklogs()
                ? List.of(new PolicyDefinition.Ranked(
                        List.of(1.0), null, null, system.policy().ties()))
                : List.of();
    }

    static List<PolicyDefinition.Optimal> optimal(SystemDefinition system) {
        int most = system.observe() == QueueKnowledge.SIZES ? Limits.GRID_SERVERS : MOST_OPTIMAL_SERVERS;
        return system.servers().size() <= most
                ? List.of(new PolicyDefinition.Optimal(null, system.policy().ties()))
                : List.of();
    }

    static List<Basis.MinEffort> minEffort(SystemDefinition system) {
        return system.workVariesByServer()
                ? List.of(new Basis.MinEffort(system.policy().ties()))
                : List.of();
    }

    /** None if the system's own policy is auto, which is then compared with its own options. */
    static List<PolicyDefinition.Auto> auto(SystemDefinition system) {
        return system.policy() instanceof PolicyDefinition.Auto
                ? List.of()
                : List.of(new PolicyDefinition.Auto(null, system.policy().ties()));
    }
}
