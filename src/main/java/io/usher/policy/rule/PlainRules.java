package io.usher.policy.rule;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.policy.TieBreak;
import io.usher.model.server.Server;
import io.usher.model.state.QueueDetail;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.BuildRequest;
import io.usher.policy.Policy;
import java.util.Arrays;

/** Builds the rules that need no value function: lwl, jsq, sed and p2c. */
public final class PlainRules {
    private PlainRules() {}

    public static Policy leastWorkLeft(BuildRequest<?> request) {
        return request.policy(true, QueueDetail.BACKLOG, random -> (job, queues, costs) -> {
            for (int server = 0; server < costs.length; server++) {
                costs[server] = queues.get(server).backlog() + job.serviceTime(server);
            }
        });
    }

    public static Policy shortestQueue(BuildRequest<?> request) {
        return request.policy(
                false,
                QueueDetail.COUNT,
                random -> (job, queues, costs) ->
                        Arrays.setAll(costs, server -> queues.get(server).count()));
    }

    public static Policy shortestExpectedDelay(BuildRequest<?> request) {
        SystemDefinition system = request.system();
        return request.policy(
                false,
                QueueDetail.COUNT,
                random -> (job, queues, costs) -> Arrays.setAll(
                        costs,
                        server -> expectedDelay(
                                system.server(server), queues.get(server).count())));
    }

    public static Policy powerOfTwoChoices(BuildRequest<?> request) {
        return request.policy(
                false,
                QueueDetail.COUNT,
                random -> new PowerOfTwoChoices(request.system().servers().size(), random));
    }

    /** The mean response behind this many jobs, in mean sizes. With one worker it is (count + 1)/speed. */
    public static double expectedDelay(Server server, int count) {
        return Math.max(count + 1.0, server.workers()) / server.capacity();
    }

    /** Least-connections as an operator would set it up: weighted, if the servers differ in capacity. */
    public static PolicyDefinition leastConnections(SystemDefinition system) {
        TieBreak ties = system.policy().ties();
        return system.equalCapacities() ? new PolicyDefinition.Jsq(ties) : new PolicyDefinition.Sed(ties);
    }

    /** A plain rule that needs no tables and is sound for the system. */
    public static PolicyDefinition standby(SystemDefinition system) {
        TieBreak ties = system.policy().ties();
        return system.observe() == QueueKnowledge.SIZES && system.allFcfs()
                ? new PolicyDefinition.Lwl(ties)
                : new PolicyDefinition.Sed(ties);
    }
}
