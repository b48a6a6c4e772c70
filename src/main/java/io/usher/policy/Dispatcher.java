package io.usher.policy;

import io.usher.model.policy.TieBreak;
import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.model.validation.InvalidInputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Turns a scorer's costs into choices, and breaks ties. It serves one thread at a time. */
public final class Dispatcher {
    /** Costs this close, as a fraction, differ only by rounding. */
    private static final double TIE = 1e-12;

    private final Scorer scorer;
    private final TieBreak ties;
    private final double[] costs;
    private double tiedUpTo;
    private double least;
    private int previous = -1;

    public Dispatcher(Scorer scorer, TieBreak ties, int servers) {
        this.scorer = scorer;
        this.ties = ties;
        this.costs = new double[servers];
    }

    /** Lets ties go on rotating from where another dispatcher left off. */
    public void resumeAfter(int server) {
        previous = server;
    }

    /** The server that takes the job. */
    public int choose(Job job, List<QueueState> queues) {
        int server = best(job, queues);
        commit(server);
        return server;
    }

    /** The same choice, with every alternative and the reasons. */
    public Decision decide(Job job, List<QueueState> queues) {
        int best = best(job, queues);
        List<Decision.Action> actions = new ArrayList<>(costs.length);
        for (int place = 0; place < costs.length; place++) {
            int server = inTieOrder(place);
            if (job.eligible(server)) {
                double cost = costs[server] <= tiedUpTo ? least : costs[server];
                actions.add(new Decision.Action(server, cost + 0.0, scorer.breakdown(server)));
            }
        }
        actions.sort(Comparator.comparingDouble(Decision.Action::cost));
        Decision decision = new Decision(actions, scorer.sequence(best), scorer.fallback());
        commit(best);
        return decision;
    }

    private int best(Job job, List<QueueState> queues) {
        int first = 0;
        while (first < costs.length && !job.eligible(first)) {
            first++;
        }
        if (first == costs.length) {
            throw new NoServerException();
        }
        scorer.score(job, queues, costs);
        least = Double.POSITIVE_INFINITY;
        for (int server = first; server < costs.length; server++) {
            if (job.eligible(server)) {
                if (!Double.isFinite(costs[server])) {
                    throw new InvalidInputException(
                            "servers", "give a cost too large to compute", "Check the units of the job and the queues");
                }
                least = costs[server] < least ? costs[server] : least;
            }
        }
        tiedUpTo = least + TIE * Math.abs(least);
        int place = 0;
        while (!job.eligible(inTieOrder(place)) || costs[inTieOrder(place)] > tiedUpTo) {
            place++;
        }
        return inTieOrder(place);
    }

    private int inTieOrder(int place) {
        if (ties == TieBreak.ROTATE) {
            int server = previous + 1 + place;
            return server < costs.length ? server : server - costs.length;
        }
        return ties == TieBreak.FIRST ? place : costs.length - 1 - place;
    }

    private void commit(int server) {
        previous = server;
        scorer.chosen(server);
    }
}
