package io.usher.policy.rule;

import io.usher.model.Detail;
import io.usher.model.Needs;
import io.usher.model.PolicyDefinition;
import io.usher.model.Server;
import io.usher.model.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.Policy;
import io.usher.policy.Scorer;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;

/** lwl, jsq, sed and p2c. */
public final class PlainRules {
    private PlainRules() {}

    public static Policy build(SystemDefinition system, Analysis analysis) {
        PolicyDefinition rule = system.policy();
        boolean bySize = rule instanceof PolicyDefinition.Lwl;
        Needs needs = Needs.ofEach(system, bySize, bySize ? Detail.BACKLOG : Detail.COUNT);
        return new Policy(rule.typeName(), rule.ties(), needs, analysis, List.of(), random -> scorer(system, random));
    }

    private static Scorer scorer(SystemDefinition system, RandomGenerator random) {
        PolicyDefinition rule = system.policy();
        if (rule instanceof PolicyDefinition.Lwl) {
            return (job, queues, costs) -> {
                for (int server = 0; server < costs.length; server++) {
                    costs[server] = queues.get(server).backlog() + job.serviceTime(server);
                }
            };
        }
        if (rule instanceof PolicyDefinition.Jsq) {
            return (job, queues, costs) ->
                    Arrays.setAll(costs, server -> queues.get(server).count());
        }
        if (rule instanceof PolicyDefinition.Sed) {
            return (job, queues, costs) -> Arrays.setAll(
                    costs,
                    server -> expectedDelay(
                            system.server(server), queues.get(server).count()));
        }
        if (rule instanceof PolicyDefinition.P2c) {
            return new TwoChoices(system.servers().size(), random);
        }
        throw new IllegalArgumentException(rule + " is not a plain rule");
    }

    /** The mean response behind this many jobs, in mean sizes. With one worker it is (count + 1)/speed. */
    public static double expectedDelay(Server server, int count) {
        return Math.max(count + 1.0, server.workers()) / server.capacity();
    }
}
