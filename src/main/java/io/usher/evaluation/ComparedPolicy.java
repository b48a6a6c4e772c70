package io.usher.evaluation;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.hold.ReleaseRule;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.registry.PolicyRegistry;
import io.usher.replay.HoldSimulation;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A row of a comparison: one of the service's policies, holding, or a baseline that only a simulation has. */
public record ComparedPolicy(String name, @Nullable PolicyDefinition definition) {

    static final ComparedPolicy PEAK_EWMA = new ComparedPolicy("peak-ewma", null);
    static final ComparedPolicy SHARED_QUEUE = new ComparedPolicy("shared-queue", null);

    static final ComparedPolicy HOLD = new ComparedPolicy(ReleaseRule.NAME, null);

    public static ComparedPolicy of(PolicyDefinition definition) {
        return new ComparedPolicy(definition.label(), definition);
    }

    /** The default rows of a comparison: the system's own policy, those that the registry names, and the baselines. */
    static List<ComparedPolicy> all(SystemDefinition system) {
        Stream<ComparedPolicy> policies = Stream.concat(
                        Stream.of(system.policy()), PolicyRegistry.comparedOn(system).stream())
                .distinct()
                .map(ComparedPolicy::of);
        return Stream.concat(
                        policies,
                        system.hold() == null
                                ? Stream.of(PEAK_EWMA, SHARED_QUEUE)
                                : Stream.of(HOLD, PEAK_EWMA, SHARED_QUEUE))
                .toList();
    }

    /** The row of {@link #all} with this name. */
    public static ComparedPolicy named(SystemDefinition system, String name) {
        if (name.matches("(?i)least[-_ ]?conn(ections)?")) {
            return of(PlainRules.leastConnections(system));
        }
        List<ComparedPolicy> all = all(system);
        return all.stream()
                .filter(compared -> compared.name().replace(" ", "").equalsIgnoreCase(name.replace(" ", "")))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        "policy",
                        MessageText.quote(name) + " is not a policy for this system",
                        NameSuggester.suggest(
                                name, all.stream().map(ComparedPolicy::name).toList())));
    }

    /** @param definition what ran; for {@code auto}, what it chose */
    record Run(@Nullable PolicyDefinition definition, SimulationResult outcome) {}

    /**
     * @param steps what its tables may cost
     * @throws InvalidInputException if it does not apply
     */
    Run run(SimulationSetup setup, double steps, BuildContext context) {
        if (equals(HOLD)) {
            return new Run(null, new HoldSimulation(setup).run(context.progress()));
        }
        if (definition == null) {
            Simulation simulation = equals(PEAK_EWMA)
                    ? Simulation.ofPeakEwma(setup, Simulation.BATCHES)
                    : Simulation.ofSharedQueue(setup, Simulation.BATCHES);
            return new Run(null, simulation.run(context.progress()));
        }
        BuildContext building = context.share(0.5, steps);
        SystemDefinition system = setup.system().withPolicy(definition);
        Policy policy = PolicyRegistry.buildForSimulation(system, building);
        building.progress().reached(1);
        return new Run(
                requireNonNullElse(policy.analysis().chosen(), definition),
                Simulation.of(setup, policy, Simulation.BATCHES)
                        .run(context.progress().share(0.5)));
    }
}
