package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.registry.PolicyRegistry;
import io.usher.simulation.selection.EvaluationSet;
import io.usher.simulation.selection.PolicySelector;
import io.usher.simulation.selection.SelectionResult;
import io.usher.trace.Trace;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A system and its policy, made from a trace.
 *
 * <p>The trace is cut into stretches, which are dealt in turn to two halves. Each candidate is made for one half and
 * tried on the other, and the winner is then made for the whole. Beside its real bursts, every part is also used
 * without them, so that no policy wins by one afternoon's rush.
 *
 * @param system with the chosen policy
 */
public record TraceFit(SystemDefinition system, SelectionResult choice, int jobs, double load, List<String> notes) {
    private static final int LEAST_JOBS = 20;
    private static final int STRETCHES = 6;

    /** A longer trace is thinned to evenly spaced stretches of about this many jobs in all. */
    private static final int MOST_JOBS = 60_000;

    private static final int THINNED_STRETCHES = 12;
    private static final int MOST_TRIALS = 400;

    /** Jobs times servers times trials. */
    private static final double TUNING_WORK = 60_000_000;

    /** @param p99Cap the most that the 99th percentile may be, over that of least-connections */
    public static TraceFit of(Scenario file, double sizeNoise, @Nullable Double p99Cap, BuildContext context) {
        TraceFit fit = of(requireNonNull(file.trace()).jobs(), file.system(), null, sizeNoise, p99Cap, context);
        return new TraceFit(fit.system, fit.choice, fit.jobs, fit.load, file.notes());
    }

    static void requireFittable(Scenario scenario) {
        if (scenario.workload().jobs() < LEAST_JOBS) {
            throw new InvalidInputException(
                    "",
                    "The trace has " + MessageText.count(scenario.workload().jobs(), "job")
                            + ", too few to fit and to validate on",
                    "Give at least " + LEAST_JOBS + ", and better some thousands");
        }
        if (scenario.load() >= 1) {
            throw new InvalidInputException(
                    "load",
                    "is " + SignificantDigits.format(scenario.load()) + " on these servers, so no policy is stable",
                    "Set it below 1, add servers, or check the unit of the sizes");
        }
    }

    /**
     * @param farm gives the servers, the costs and what is observed
     * @param load null for the trace's own
     */
    public static TraceFit of(
            Trace given,
            SystemDefinition farm,
            @Nullable Double load,
            double sizeNoise,
            @Nullable Double p99Cap,
            BuildContext context) {
        Scenario scenario = Scenario.modelled(
                given,
                farm.withPolicy(new PolicyDefinition.Auto(p99Cap, farm.policy().ties())),
                load,
                1);
        requireFittable(scenario);
        Trace trace = given.jobs() <= MOST_JOBS
                ? given
                : given.stretches(THINNED_STRETCHES, MOST_JOBS / THINNED_STRETCHES, stretch -> true);
        Function<Trace, EvaluationSet> sample = part -> sample(part, scenario, sizeNoise);
        EvaluationSet odd =
                sample.apply(trace.stretches(STRETCHES, trace.jobs() / STRETCHES, stretch -> stretch % 2 == 1));
        EvaluationSet even =
                sample.apply(trace.stretches(STRETCHES, trace.jobs() / STRETCHES, stretch -> stretch % 2 == 0));
        EvaluationSet whole = new EvaluationSet(
                PolicyRegistry.CANDIDATES,
                scenario.system(),
                sample.apply(trace).workloads(),
                sizeNoise);
        SelectionResult choice = new PolicySelector(
                        whole,
                        List.of(new PolicySelector.Fold(odd, even), new PolicySelector.Fold(even, odd)),
                        p99Cap,
                        context)
                .choose(
                        policy -> true,
                        (int) Math.min(
                                MOST_TRIALS,
                                TUNING_WORK / trace.jobs() / farm.servers().size()),
                        true);
        return new TraceFit(
                scenario.system().withPolicy(choice.policy()), choice, given.jobs(), scenario.load(), scenario.notes());
    }

    /** A part whose jobs all come at once cannot be stretched to the load, and stands in by its calm copy. */
    private static EvaluationSet sample(Trace part, Scenario scenario, double sizeNoise) {
        Trace calm = part.withoutBursts(new SplittableRandom(1));
        Scenario real =
                Scenario.modelled(part.time(part.jobs() - 1) > 0 ? part : calm, scenario.system(), scenario.load(), 1);
        return new EvaluationSet(
                PolicyRegistry.CANDIDATES,
                real.system(),
                List.of(
                        real.workload(),
                        Scenario.of(calm, real.system(), scenario.load(), 1).workload()),
                sizeNoise);
    }
}
