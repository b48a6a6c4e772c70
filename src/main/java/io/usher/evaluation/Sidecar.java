package io.usher.evaluation;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.Limits;
import io.usher.trace.ParsedTrace;

/**
 * The sidecar that a user would run in front of a trace's servers.
 *
 * @param system all that it is told, without hold
 * @param hold the settings that suit the trace, if it is to hold
 * @param secondsPerUnit 1, unless the trace's sizes are not times
 */
public record Sidecar(SystemDefinition system, HoldSettings hold, double secondsPerUnit) {
    public static final String AT_ONCE = "sidecar";
    public static final String HOLDING = "sidecar(hold)";

    /** Sizes such as bytes are scaled to a mean of this many seconds, which is that of a slow web request. */
    private static final double NOMINAL_MEAN = 0.1;

    /** The default wait suits jobs of up to a second. Longer ones may be held for this many times their mean. */
    private static final double LONGEST_HOLD_IN_JOBS = 100;

    private static final double LONGEST_ORDINARY_JOB = 1;

    /**
     * @param declared whether the system is the user's own file, which the sidecar is then given. Otherwise it gets
     * only the servers' names.
     */
    static Sidecar of(SystemDefinition farm, boolean declared, ParsedTrace file) {
        double secondsPerUnit =
                file.sizesAreCounts() ? NOMINAL_MEAN / file.trace().meanSize() : 1;
        double mean = secondsPerUnit * file.trace().meanSize();
        HoldSettings suited = mean <= LONGEST_ORDINARY_JOB
                ? HoldSettings.DEFAULT
                : new HoldSettings(
                        Math.min(Limits.LARGEST, SignificantDigits.round(LONGEST_HOLD_IN_JOBS * mean, 1)),
                        HoldSettings.DEFAULT.maxJobs(),
                        null);
        SystemDefinition told = declared
                ? farm
                : SystemDefinition.of(
                        QueueKnowledge.SIZES,
                        farm.servers().stream()
                                .map(server -> Server.at(server.id(), server.address()))
                                .toList());
        return new Sidecar(
                told.withTrafficToLearn().withHold(null), requireNonNullElse(farm.hold(), suited), secondsPerUnit);
    }

    public SystemDefinition system(boolean holding) {
        return holding ? system.withHold(hold) : system;
    }

    Sidecar withPolicy(PolicyDefinition policy) {
        return new Sidecar(system.withPolicy(policy), hold, secondsPerUnit);
    }
}
