package io.usher.policy.fpi;

import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.CostBreakdown;
import io.usher.policy.Scorer;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import java.util.Arrays;
import java.util.List;

/**
 * Prices each server a by one step of policy iteration (2012 paper, section 2.2):
 *
 * <pre>cost(a) = the job's immediate cost at a + V(the state with the job at a) − V(the state)</pre>
 *
 * V is the {@link SystemValueFunction} under the basis. The resulting policy is at least as good as the basis, but
 * need not be optimal.
 */
final class FpiScorer implements Scorer {
    private final Server[] servers;
    private final int[] independentServers;
    private final QueueValue[] independentValues;
    private final CoupledGroupScorer[] coupledGroups;
    private final DelayCostAccumulator[] delays;
    private final double[] fees;
    private Job job = new PlainJob(0, 0, 0);
    private List<QueueState> queues = List.of();

    FpiScorer(SystemDefinition system, SystemValueFunction valueFunction) {
        servers = system.servers().toArray(Server[]::new);
        independentServers = valueFunction.independentServers();
        independentValues = valueFunction.independentValues().toArray(QueueValue[]::new);
        coupledGroups = valueFunction.coupledGroups().stream()
                .map(CoupledGroupScorer::new)
                .toArray(CoupledGroupScorer[]::new);
        delays = DelayCostAccumulator.array(system.servers().size());
        fees = new double[delays.length];
    }

    @Override
    public void score(Job next, List<QueueState> states, double[] costs) {
        job = next;
        queues = states;
        for (int i = 0; i < independentServers.length; i++) {
            if (job.eligible(independentServers[i])) {
                independentValues[i].admit(
                        queues.get(independentServers[i]),
                        job,
                        independentServers[i],
                        delays[independentServers[i]].clear());
            }
        }
        for (CoupledGroupScorer coupledGroup : coupledGroups) {
            coupledGroup.solve(queues);
            coupledGroup.price(job, queues, delays);
        }
        for (int server = 0; server < costs.length; server++) {
            fees[server] = servers[server].feeFor(job.fee(server), job.serviceTime(server));
            costs[server] = fees[server] + delays[server].total();
        }
    }

    @Override
    public CostBreakdown breakdown(int server) {
        return CostBreakdown.of(fees[server], delays[server]);
    }

    /** The server's own rotation or, if it is in none, the basis's only one. */
    @Override
    public List<Integer> sequence(int server) {
        List<CoupledGroupScorer> rotations = Arrays.stream(coupledGroups)
                .filter(coupledGroup -> !coupledGroup.definition().sequence().isEmpty())
                .toList();
        return rotations.stream()
                .filter(coupledGroup -> rotations.size() == 1
                        || coupledGroup.definition().servers().contains(server))
                .findFirst()
                .map(coupledGroup -> coupledGroup.sequence(job, queues, server))
                .orElse(List.of());
    }
}
