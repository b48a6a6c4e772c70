package io.usher.value.admission;

import java.util.List;
import org.hipparchus.analysis.solvers.BrentSolver;

/**
 * What a job costs those still to come, where the workers take jobs in order of class and any job may be refused. A
 * refusal costs as much as a delay of the whole patience.
 *
 * <p>The workers are pooled into one fast server. The basis is the best rule that sees nothing but the backlog u. With
 * rates λ, works x, penalties P and delay costs c(u) by class, its value function v and its mean cost g solve
 *
 * <pre>v'(u) = Σ λ · min(P, c(u) + v(u + x) − v(u)) − g,   v'(0) = 0.</pre>
 *
 * <p>The backlog is counted in exponential stages, whose randomness stands for that of the sizes. Each stage then
 * depends only on those above it, so one pass downward gives v for any g. A caller takes one step of policy iteration
 * from this basis when it prices a job by the work that is really ahead of it.
 */
public final class AdmissionValue {
    /** A stage is this share of the job that an average unit of work belongs to. Sizes then have a cv of about 0.7. */
    private static final double STAGE = 0.5;

    /** The longest job that is worth admitting is refused within a small part of this many stages. */
    private static final int MOST_STAGES = 1024;

    /** The classes ahead are taken to leave this share of the capacity, since some of their jobs are refused too. */
    private static final double LEAST_SPARE = 0.05;

    private final List<Stream> streams;
    private final double patience;
    private final double stage;

    /** By class: the share of the capacity that the classes ahead of it leave. */
    private final double[] spare;

    /** By class: the most of the backlog that is ahead of it, which is the mean in Cobham's priority queue. */
    private final double[] mostAhead;

    /** By class: the cost to the classes ahead of a unit of mean residual work, by the same formula. */
    private final double[] blocked;

    /** By stage, v less its value at the last one. Past that it rises as it does there. */
    private final double[] values;

    private double lastStep;

    /**
     * The jobs of one class.
     *
     * @param work the seconds for which one would keep the whole pool
     * @param service the seconds for which it keeps one worker
     */
    public record Stream(double rate, double work, double service, double holdingCost) {
        public double load() {
            return rate * work;
        }

        public Stream thinned(double share) {
            return new Stream(share * rate, work, service, holdingCost);
        }
    }

    /** @param streams in the order in which the workers take them; at least one must bring work */
    public AdmissionValue(List<Stream> streams, double patience) {
        this.streams = streams;
        this.patience = patience;
        spare = new double[streams.size() + 1];
        mostAhead = new double[streams.size()];
        blocked = new double[streams.size() + 1];
        spare[0] = 1;
        double load = 0;
        double squares = 0;
        for (int k = 0; k < streams.size(); k++) {
            Stream stream = streams.get(k);
            double admitted = Math.min(stream.load(), 1 - load);
            load += admitted;
            squares += admitted * stream.work;
            spare[k + 1] = Math.max(LEAST_SPARE, 1 - load);
            mostAhead[k] = load < 1 ? squares / (1 - load) : Double.POSITIVE_INFINITY;
            blocked[k + 1] =
                    blocked[k] + (admitted > 0 ? stream.rate * stream.holdingCost / (spare[k] * spare[k + 1]) : 0);
        }
        stage = STAGE * squares / load;
        values = new double[2 + (int) Math.min(MOST_STAGES, patience / stage)];
        double refusingAll = streams.stream()
                .mapToDouble(stream -> stream.rate * stream.holdingCost * patience)
                .sum();
        if (residual(0) > 0) {
            residual(new BrentSolver(1e-15, 0, 0).solve(1000, this::residual, 0, 2 * refusingAll));
        }
    }

    /** Fills in the values for this mean cost, and returns v'(0), which falls as the mean cost rises. */
    private double residual(double meanCost) {
        int last = values.length - 1;
        values[last] = 0;
        lastStep = Math.max(0, stage * (costRate(Double.POSITIVE_INFINITY) - meanCost));
        for (int i = last; i > 0; i--) {
            values[i - 1] = values[i] - Math.max(0, stage * (costRate(i * stage) - meanCost));
        }
        return costRate(0) - meanCost;
    }

    /** What the arrivals of one second cost at this backlog, if each takes the cheaper action. */
    private double costRate(double backlog) {
        double sum = 0;
        for (int k = 0; k < streams.size(); k++) {
            Stream stream = streams.get(k);
            double refusing = stream.holdingCost * patience;
            double own = stream.holdingCost * (wait(k, Math.min(backlog, mostAhead[k])) + stream.service);
            sum += stream.rate
                    * (Double.isFinite(backlog) ? Math.min(refusing, own + future(k, backlog, stream.work)) : refusing);
        }
        return sum;
    }

    /**
     * The seconds for which a job waits behind this backlog, and behind the jobs that overtake it meanwhile.
     *
     * @param place the number of classes that go before it
     */
    public double wait(int place, double backlog) {
        return backlog / spare[place];
    }

    /**
     * What a job with this much work costs later ones. It adds to the backlog, and while it runs it also holds up the
     * jobs that would have overtaken it.
     */
    public double future(int place, double backlog, double work) {
        return value(backlog + work) - value(backlog) + blocked[place] * work * work / 2;
    }

    private double value(double backlog) {
        double stages = backlog / stage;
        int last = values.length - 1;
        int below = (int) Math.min(last, stages);
        return values[below] + (stages - below) * (below == last ? lastStep : values[below + 1] - values[below]);
    }
}
