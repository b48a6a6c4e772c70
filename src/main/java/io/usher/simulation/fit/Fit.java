package io.usher.simulation.fit;

import io.usher.model.InvalidInputException;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import io.usher.simulation.Lineup;
import io.usher.simulation.Study;
import io.usher.simulation.workload.Trace;
import io.usher.value.Workshop;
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
public record Fit(SystemDefinition system, Choice choice, int jobs, double load, List<String> notes) {
    private static final int LEAST_JOBS = 20;
    private static final int STRETCHES = 6;

    /** A longer trace is thinned to evenly spaced stretches of about this many jobs in all. */
    private static final int MOST_JOBS = 60_000;

    private static final int THINNED_STRETCHES = 12;
    private static final int MOST_TRIALS = 400;

    /** Jobs times servers times trials. */
    private static final double TUNING_WORK = 60_000_000;

    /**
     * @param farm gives the servers, the costs and what is observed
     * @param load null for the trace's own
     * @param p99Cap the most that the 99th percentile may be, over that of least-connections
     */
    public static Fit of(
            Trace given,
            SystemDefinition farm,
            @Nullable Double load,
            double sizeNoise,
            @Nullable Double p99Cap,
            Workshop workshop) {
        if (given.jobs() < LEAST_JOBS) {
            throw new InvalidInputException(
                    "",
                    "The trace has " + Words.count(given.jobs(), "job") + ", too few to fit and to validate on",
                    "Give at least " + LEAST_JOBS + ", and better some thousands");
        }
        Study study = Study.modelled(
                given,
                farm.withPolicy(new PolicyDefinition.Auto(p99Cap, farm.policy().ties())),
                load,
                1);
        if (study.load() >= 1) {
            throw new InvalidInputException(
                    "load",
                    "is " + Words.number(study.load()) + " on these servers, so no policy is stable",
                    "Set it below 1, add servers, or check the unit of the sizes");
        }
        Trace trace = given.jobs() <= MOST_JOBS
                ? given
                : given.stretches(THINNED_STRETCHES, MOST_JOBS / THINNED_STRETCHES, stretch -> true);
        Function<Trace, Sample> sample = part -> sample(part, study, sizeNoise);
        Sample odd = sample.apply(trace.stretches(STRETCHES, trace.jobs() / STRETCHES, stretch -> stretch % 2 == 1));
        Sample even = sample.apply(trace.stretches(STRETCHES, trace.jobs() / STRETCHES, stretch -> stretch % 2 == 0));
        Sample whole = new Sample(study.system(), sample.apply(trace).workloads(), sizeNoise);
        Choice choice = new Selection(
                        whole, List.of(new Selection.Fold(odd, even), new Selection.Fold(even, odd)), p99Cap, workshop)
                .choose(
                        Lineup.candidates(study.system()),
                        (int) Math.min(
                                MOST_TRIALS,
                                TUNING_WORK / trace.jobs() / farm.servers().size()),
                        true);
        return new Fit(study.system().withPolicy(choice.policy()), choice, given.jobs(), study.load(), study.notes());
    }

    /** A part whose jobs all come at once cannot be stretched to the load, and stands in by its calm copy. */
    private static Sample sample(Trace part, Study study, double sizeNoise) {
        Trace calm = part.calmed(new SplittableRandom(1));
        Study real = Study.modelled(part.time(part.jobs() - 1) > 0 ? part : calm, study.system(), study.load(), 1);
        return new Sample(
                real.system(),
                List.of(
                        real.workload(),
                        Study.of(calm, real.system(), study.load(), 1).workload()),
                sizeNoise);
    }
}
