package io.usher.evaluation;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.decision.ReleaseRule;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.registry.PolicyRegistry;
import io.usher.replay.TrackerSimulation;
import io.usher.simulation.engine.Simulation;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A row of a comparison: one of the service's policies, holding, the sidecar, or a baseline that only a simulation has.
 */
public record ComparedPolicy(String name, @Nullable PolicyDefinition definition) {

    static final ComparedPolicy PEAK_EWMA = new ComparedPolicy("peak-ewma", null);
    static final ComparedPolicy SHARED_QUEUE = new ComparedPolicy("shared-queue", null);

    static final ComparedPolicy HOLD = new ComparedPolicy(ReleaseRule.NAME, null);

    static final ComparedPolicy SIDECAR = new ComparedPolicy(Sidecar.AT_ONCE, null);
    static final ComparedPolicy SIDECAR_HOLDING = new ComparedPolicy(Sidecar.HOLDING, null);

    /** The tracker learns and replays as it goes, which takes about this many times as long. */
    private static final double TRACKED_EFFORT = 10;

    public static ComparedPolicy of(PolicyDefinition definition) {
        return new ComparedPolicy(definition.label(), definition);
    }

    /** The default rows of a comparison: the system's own policy, those that the registry names, and the baselines. */
    static List<ComparedPolicy> all(Scenario scenario) {
        SystemDefinition system = scenario.system();
        Stream<ComparedPolicy> policies = Stream.concat(
                        Stream.of(system.policy()), PolicyRegistry.comparedOn(system).stream())
                .distinct()
                // auto tunes itself for the rate of arrivals, and jobs that all come at once have none.
                .filter(policy -> !(policy instanceof PolicyDefinition.Auto
                        && scenario.trace() != null
                        && scenario.trace().jobs().span() == 0))
                .map(ComparedPolicy::of);
        return Stream.of(
                        policies,
                        Stream.of(SIDECAR, SIDECAR_HOLDING).filter(row -> scenario.trace() != null),
                        Stream.of(HOLD).filter(row -> system.hold() != null),
                        Stream.of(PEAK_EWMA, SHARED_QUEUE))
                .flatMap(rows -> rows)
                .toList();
    }

    /** The row of {@link #all} with this name. */
    public static ComparedPolicy named(Scenario scenario, String name) {
        if (name.matches("(?i)least[-_ ]?conn(ections)?")) {
            return leastConnections(scenario);
        }
        List<ComparedPolicy> all = all(scenario);
        return all.stream()
                .filter(compared -> compared.name().replace(" ", "").equalsIgnoreCase(name.replace(" ", "")))
                .findFirst()
                .orElseThrow(() -> new InvalidInputException(
                        "policy",
                        MessageText.quote(name) + " is not a policy for this system",
                        NameSuggester.suggest(
                                name, all.stream().map(ComparedPolicy::name).toList())));
    }

    /**
     * The row that changes are measured against. Where a log had to show the servers' capacities, nobody has set
     * weights for them.
     */
    static ComparedPolicy leastConnections(Scenario scenario) {
        SystemDefinition system = scenario.system();
        return of(
                scenario.trace() != null && scenario.trace().farm() != null
                        ? new PolicyDefinition.Jsq(system.policy().ties())
                        : PlainRules.leastConnections(system));
    }

    /** @param definition what ran; for {@code auto}, what it chose */
    record Run(@Nullable PolicyDefinition definition, SimulationResult outcome, boolean knowsSizes) {}

    /**
     * @param steps what its tables may cost
     * @throws InvalidInputException if it does not apply
     */
    Run run(SimulationSetup setup, @Nullable ReplayedTrace trace, double steps, BuildContext context) {
        if (trace != null && (equals(SIDECAR) || equals(SIDECAR_HOLDING))) {
            Sidecar sidecar = trace.sidecar();
            return new Run(
                    null,
                    TrackerSimulation.sidecar(
                                    setup,
                                    sidecar.system(equals(SIDECAR_HOLDING)),
                                    trace.jobs(),
                                    sidecar.secondsPerUnit())
                            .run(context.progress()),
                    false);
        }
        if (equals(HOLD)) {
            return new Run(
                    null,
                    TrackerSimulation.holding(setup).run(context.progress()),
                    setup.system().observe() == QueueKnowledge.SIZES);
        }
        if (definition == null) {
            Simulation simulation = equals(PEAK_EWMA)
                    ? Simulation.ofPeakEwma(setup, Simulation.BATCHES)
                    : Simulation.ofSharedQueue(setup, Simulation.BATCHES);
            return new Run(null, simulation.run(context.progress()), false);
        }
        BuildContext building = context.share(0.5, steps);
        SystemDefinition system = setup.system().withPolicy(definition);
        Policy policy = PolicyRegistry.buildForSimulation(system, building);
        building.progress().reached(1);
        return new Run(
                requireNonNullElse(policy.analysis().chosen(), definition),
                (ignoresAge()
                                ? Simulation.of(setup, policy, Simulation.BATCHES)
                                : Simulation.withAges(setup, policy, Simulation.BATCHES))
                        .run(context.progress().share(0.5)),
                policy.needs().anySize());
    }

    /** Its time to run, roughly, against that of a plain row. */
    double effort() {
        return equals(SIDECAR) || equals(SIDECAR_HOLDING) || equals(HOLD) ? TRACKED_EFFORT : 1;
    }

    /** These rows stand for other balancers, which take an old reading at its word. */
    private boolean ignoresAge() {
        return definition instanceof PolicyDefinition.Jsq
                || definition instanceof PolicyDefinition.Sed
                || definition instanceof PolicyDefinition.P2c;
    }
}
