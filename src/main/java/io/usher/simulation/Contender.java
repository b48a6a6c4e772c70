package io.usher.simulation;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Basis;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policies;
import io.usher.policy.Policy;
import io.usher.simulation.engine.Experiment;
import io.usher.simulation.engine.Outcome;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.fit.Auto;
import io.usher.value.Workshop;
import org.jspecify.annotations.Nullable;

/** A row of a comparison: one of the service's policies, or a baseline that only a simulation has. */
public record Contender(String name, @Nullable PolicyDefinition definition) {

    static final Contender PEAK_EWMA = new Contender("peak-ewma", null);
    static final Contender SHARED_QUEUE = new Contender("shared-queue", null);

    public static Contender of(PolicyDefinition definition) {
        return new Contender(name(definition), definition);
    }

    /** @param definition what ran; for {@code auto}, what it chose */
    record Run(@Nullable PolicyDefinition definition, Outcome outcome) {}

    /**
     * @param steps what its tables may cost
     * @throws InvalidInputException if it does not apply
     */
    Run run(Experiment experiment, double steps, Workshop workshop) {
        if (definition == null) {
            Simulation simulation = equals(PEAK_EWMA)
                    ? Simulation.ofPeakEwma(experiment, Simulation.BATCHES)
                    : Simulation.ofSharedQueue(experiment, Simulation.BATCHES);
            return new Run(null, simulation.run(workshop));
        }
        Workshop building = workshop.share(0.5, steps);
        SystemDefinition system = experiment.system().withPolicy(definition);
        Policy policy = definition instanceof PolicyDefinition.Auto
                ? Auto.build(system, building)
                : Policies.buildForTrial(system, building);
        building.reached(1);
        return new Run(
                requireNonNullElse(policy.analysis().chosen(), definition),
                Simulation.of(experiment, policy, Simulation.BATCHES).run(workshop.share(0.5)));
    }

    private static String name(PolicyDefinition definition) {
        if (definition instanceof PolicyDefinition.Fpi fpi) {
            return "fpi(" + fpi.basis().typeName() + options(fpi.basis())
                    + (fpi.linearBeyond() == null ? "" : ", linearBeyond") + ")";
        }
        String options = options(definition);
        return definition.typeName() + (options.isEmpty() ? "" : "(" + options.substring(2) + ")");
    }

    private static String options(PolicyDefinition definition) {
        if (definition instanceof Basis.Random random && random.optimize()) {
            return ", optimize";
        }
        return definition instanceof Basis.SizeIntervals intervals && intervals.switchRoles() ? ", switchRoles" : "";
    }
}
