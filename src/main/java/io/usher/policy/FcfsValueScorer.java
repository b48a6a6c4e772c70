package io.usher.policy;

import io.usher.model.cost.DelayMeasure;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.value.DelayCostAccumulator;
import java.util.List;

/**
 * Prices a job at FCFS servers, where it delays no job that is present: its fee, its own delay, and a rise in value.
 */
public abstract class FcfsValueScorer implements Scorer {
    private final Server[] servers;
    private final DelayMeasure delay;
    private final DelayCostAccumulator[] delays;
    private final double[] fees;
    private final double[] backlogs;
    private final double[] rises;

    protected FcfsValueScorer(SystemDefinition system) {
        servers = system.servers().toArray(Server[]::new);
        delay = system.cost().delay();
        delays = DelayCostAccumulator.array(servers.length);
        fees = new double[servers.length];
        backlogs = new double[servers.length];
        rises = new double[servers.length];
    }

    /** Refuses a system that has a server of another discipline. */
    public static void requireFcfs(SystemDefinition system) {
        for (int i = 0; i < system.servers().size(); i++) {
            if (system.server(i).discipline() != Discipline.FCFS) {
                throw new InvalidInputException(
                        "servers[" + i + "].discipline",
                        "must be fcfs for " + system.policy().typeName() + " with sizes",
                        "Use auto, or fpi on a random basis");
            }
        }
    }

    /** Writes, for each eligible server, what the job there adds to the cost of later jobs. */
    protected abstract void rises(Job job, double[] backlogs, double[] rises);

    @Override
    public final void score(Job job, List<QueueState> queues, double[] costs) {
        for (int server = 0; server < servers.length; server++) {
            backlogs[server] = queues.get(server).backlog();
        }
        rises(job, backlogs, rises);
        for (int server = 0; server < servers.length; server++) {
            double serviceTime = job.serviceTime(server);
            fees[server] = servers[server].feeFor(job.fee(server), serviceTime);
            delays[server].own = job.holdingCost(server) * delay.of(backlogs[server], serviceTime);
            delays[server].future = rises[server];
            costs[server] = fees[server] + delays[server].total();
        }
    }

    @Override
    public final CostBreakdown breakdown(int server) {
        return CostBreakdown.of(fees[server], delays[server]);
    }
}
