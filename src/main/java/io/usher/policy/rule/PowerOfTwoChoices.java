package io.usher.policy.rule;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.Scorer;
import java.util.List;
import java.util.random.RandomGenerator;

/**
 * Scores two distinct random servers by their counts. The others follow as fallbacks, their counts raised past both.
 */
final class PowerOfTwoChoices implements Scorer {
    private final int[] eligible;
    private final RandomGenerator random;

    PowerOfTwoChoices(int servers, RandomGenerator random) {
        this.eligible = new int[servers];
        this.random = random;
    }

    @Override
    public void score(Job job, List<QueueState> queues, double[] costs) {
        int choices = 0;
        for (int server = 0; server < costs.length; server++) {
            if (job.eligible(server)) {
                eligible[choices++] = server;
            }
        }
        int draw = random.nextInt(choices);
        int one = eligible[draw];
        int other = choices == 1 ? one : eligible[(draw + 1 + random.nextInt(choices - 1)) % choices];
        double past = Math.max(queues.get(one).count(), queues.get(other).count()) + 1.0;
        for (int server = 0; server < costs.length; server++) {
            costs[server] = queues.get(server).count() + (server == one || server == other ? 0 : past);
        }
    }
}
