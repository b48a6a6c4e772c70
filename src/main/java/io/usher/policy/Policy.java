package io.usher.policy;

import io.usher.model.policy.TieBreak;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueState;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A policy built for one system, its tables ready. Immutable: whatever changes from job to job lives in a dispatcher.
 *
 * @param name as decisions report it, such as {@code fpi(round-robin)}
 * @param tables its value functions; none for a plain rule
 * @param rescheduler for booked arrivals under fpi
 * @param basis under fpi: its basis as it is, which needs no readings of the queues
 * @param assignmentSteps the arithmetic steps that each decision spends on giving servers their roles
 */
public record Policy(
        String name,
        TieBreak ties,
        RequiredState needs,
        Analysis analysis,
        List<ValueFunctionView> tables,
        Function<RandomGenerator, Scorer> scorers,
        @Nullable BookedJobAllocator rescheduler,
        @Nullable Function<RandomGenerator, Scorer> basis,
        double assignmentSteps) {

    /** This many steps take about a millisecond, which leaves most of a proxy's timeout to spare. */
    private static final double QUICK_STEPS = 5e5;

    public Policy(
            String name,
            TieBreak ties,
            RequiredState needs,
            Analysis analysis,
            List<ValueFunctionView> tables,
            Function<RandomGenerator, Scorer> scorers) {
        this(name, ties, needs, analysis, tables, scorers, null, null, 0);
    }

    public Dispatcher dispatcher(RandomGenerator random) {
        return new Dispatcher(scorers.apply(random), ties, needs.queues().size());
    }

    /** Whether a decision is quick enough for a proxy to wait for. */
    public boolean quick() {
        return assignmentSteps <= QUICK_STEPS;
    }

    /** A dispatcher that allows for readings which are old or missing. */
    public Dispatcher dispatcherForReadings(SystemDefinition system, RandomGenerator random) {
        Scorer scorer = scorers.apply(random);
        return new Dispatcher(
                needs.queues().stream().allMatch(QueueDetail.NOTHING::equals)
                        ? scorer
                        : new OldReadingScorer(system, needs, scorer, basis == null ? null : basis.apply(random)),
                ties,
                needs.queues().size());
    }

    /** This plain rule, saying with each decision why it stands in. */
    public Policy asFallback(String reason) {
        FallbackNotice fallback = new FallbackNotice(name, reason);
        return new Policy(name, ties, needs, analysis, tables, scorers.andThen(rule -> new Scorer() {
            @Override
            public void score(Job job, List<QueueState> queues, double[] costs) {
                rule.score(job, queues, costs);
            }

            @Override
            public FallbackNotice fallback() {
                return fallback;
            }
        }));
    }

    public Policy with(Analysis other) {
        return new Policy(name, ties, needs, other, tables, scorers, rescheduler, basis, assignmentSteps);
    }
}
