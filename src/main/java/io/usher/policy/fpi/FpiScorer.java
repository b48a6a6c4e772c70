package io.usher.policy.fpi;

import io.usher.model.Job;
import io.usher.model.PlainJob;
import io.usher.model.QueueState;
import io.usher.model.SystemDefinition;
import io.usher.policy.Breakdown;
import io.usher.policy.Scorer;
import io.usher.value.Costs;
import io.usher.value.QueueValue;
import java.util.Arrays;
import java.util.List;

/** cost(a) = the job's immediate cost at a + V(the state with the job at a) − V(the state). */
final class FpiScorer implements Scorer {
    private final SystemDefinition system;
    private final int[] loners;
    private final QueueValue[] lonerValues;
    private final Block[] blocks;
    private final Costs[] delays;
    private final double[] fees;
    private Job job = new PlainJob(0, 0, 0);
    private List<QueueState> queues = List.of();

    FpiScorer(SystemDefinition system, Valuation valuation) {
        this.system = system;
        loners = valuation.loners();
        lonerValues = valuation.lonerValues().toArray(QueueValue[]::new);
        blocks = valuation.blocks().stream().map(Block::new).toArray(Block[]::new);
        delays = Costs.array(system.servers().size());
        fees = new double[delays.length];
    }

    @Override
    public void score(Job next, List<QueueState> states, double[] costs) {
        job = next;
        queues = states;
        for (int i = 0; i < loners.length; i++) {
            if (job.eligible(loners[i])) {
                lonerValues[i].admit(queues.get(loners[i]), job, loners[i], delays[loners[i]].clear());
            }
        }
        for (Block block : blocks) {
            block.settle(queues);
            block.price(job, queues, delays);
        }
        for (int server = 0; server < costs.length; server++) {
            fees[server] = system.server(server).feeFor(job.serviceTime(server));
            costs[server] = fees[server] + delays[server].total();
        }
    }

    @Override
    public Breakdown breakdown(int server) {
        return Breakdown.of(fees[server], delays[server]);
    }

    /** The server's own rotation or, if it is in none, the basis's only one. */
    @Override
    public List<Integer> sequence(int server) {
        List<Block> rotations = Arrays.stream(blocks)
                .filter(block -> !block.plan().sequence().isEmpty())
                .toList();
        return rotations.stream()
                .filter(block -> rotations.size() == 1 || block.plan().servers().contains(server))
                .findFirst()
                .map(block -> block.sequence(job, queues, server))
                .orElse(List.of());
    }
}
