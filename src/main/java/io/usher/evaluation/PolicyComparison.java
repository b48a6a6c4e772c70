package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.usher.model.policy.TieBreak;
import io.usher.model.server.Server;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.ResponseObserver;
import io.usher.simulation.engine.SimulationResult;
import io.usher.simulation.engine.SimulationSetup;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs several policies on the same jobs, and sets each beside least-connections. */
public final class PolicyComparison {

    /** What the tables of a policy that nobody asked for by name may cost: a few seconds. */
    private static final double UNASKED_STEPS = 6e9;

    private final Scenario scenario;
    private final SimulationSetup setup;
    private final List<ComparedPolicy> policiesToRun;
    private final boolean asked;

    /** By load. */
    private final Map<Double, Scenario> sweep = new TreeMap<>();

    /** @param chosen none for every policy that applies */
    public PolicyComparison(
            Scenario scenario, List<ComparedPolicy> chosen, double sizeNoise, double staleness, long seed) {
        this.scenario = scenario;
        setup = new SimulationSetup(scenario.system(), scenario.workload(), sizeNoise, staleness, seed)
                .withModels(scenario.models());
        asked = !chosen.isEmpty();
        policiesToRun = Stream.concat((asked ? chosen : ComparedPolicy.all(scenario)).stream(), Stream.of(baseline()))
                .distinct()
                .toList();
        Require.size("policies", policiesToRun.size(), Limits.COMPARED_POLICIES);
    }

    /**
     * Has the same rows run at these loads too.
     *
     * @param field what the user calls them
     */
    public PolicyComparison sweeping(String field, List<Double> loads) {
        if (!loads.isEmpty()) {
            Scenario.checked(field, loads).forEach(load -> sweep.put(load, scenario.atLoad(load, setup.seed())));
        }
        return this;
    }

    private ComparedPolicy baseline() {
        return ComparedPolicy.leastConnections(scenario);
    }

    /** A row's run or, if it does not apply, the reason. */
    private record Attempt(
            ComparedPolicy.@Nullable Run run, @Nullable InvalidInputException fault) {}

    /** Runs one row after another, which leaves the other cores to a service's decisions. */
    public ComparisonReport run(BuildContext context) {
        return run(context, false, row -> ResponseObserver.NONE);
    }

    /**
     * @param observers gives the observer of each row, by its name
     * @throws InvalidInputException if the system's own policy, or one that was chosen, does not apply
     */
    public ComparisonReport run(
            BuildContext context, boolean onAllCores, Function<String, ResponseObserver> observers) {
        double share = 1.0 / (1 + sweep.size());
        ComparisonReport report = report(attempts(context.share(share), onAllCores, observers, true));
        return sweep.isEmpty() ? report : report.with(sweep(context.share(1 - share), onAllCores));
    }

    /** A policy that does not apply at one load, as when its basis would overload a server, is left out there. */
    List<ComparisonReport.LoadPoint> sweep(BuildContext context, boolean onAllCores) {
        List<ComparisonReport.LoadPoint> points = new ArrayList<>();
        sweep.forEach((load, loaded) -> {
            PolicyComparison there = new PolicyComparison(
                    loaded, asked ? policiesToRun : List.of(), setup.sizeNoise(), setup.staleness(), setup.seed());
            ComparisonReport report = there.report(
                    there.attempts(context.share(1.0 / sweep.size()), onAllCores, row -> ResponseObserver.NONE, false));
            points.add(new ComparisonReport.LoadPoint(load, report.results(), report.skipped()));
        });
        return points;
    }

    private ComparisonReport report(List<Attempt> attempts) {
        Map<String, ComparedPolicy.Run> runs = new LinkedHashMap<>();
        Map<String, String> skipped = new LinkedHashMap<>();
        String baselineName = "";
        for (int i = 0; i < policiesToRun.size(); i++) {
            ComparedPolicy compared = policiesToRun.get(i);
            String name = compared.name();
            for (int copy = 2; runs.containsKey(name); copy++) {
                name = compared.name() + " #" + copy;
            }
            baselineName = compared.equals(baseline()) ? name : baselineName;
            InvalidInputException fault = attempts.get(i).fault;
            if (fault == null) {
                runs.put(name, requireNonNull(attempts.get(i).run));
            } else {
                skipped.put(name, (fault.field() + " " + fault.reason()).strip());
            }
        }
        SimulationResult baseline = requireNonNull(runs.get(baselineName)).outcome();
        List<ComparisonReport.Result> results = runs.entrySet().stream()
                .sorted(Comparator.comparingDouble(
                        run -> run.getValue().outcome().get(JobStatistics::meanCost)))
                .map(run -> ComparisonReport.Result.of(run.getKey(), run.getValue(), baseline, scenario.system()))
                .toList();
        ReplayedTrace trace = scenario.trace();
        return new ComparisonReport(
                trace == null ? null : trace.summary(),
                trace == null || trace.farm() == null ? null : trace.farm().servers(),
                Verdict.of(scenario, results, baseline.get(JobStatistics::meanResponse)),
                Verdict.warnings(scenario, baseline.get(JobStatistics::meanResponse)),
                scenario.workload().jobs(),
                SignificantDigits.round(scenario.load()),
                baselineName,
                results,
                skipped,
                notes(results),
                null,
                null);
    }

    /** @param strict whether it is a fault if a policy that is wanted does not apply */
    private List<Attempt> attempts(
            BuildContext context, boolean onAllCores, Function<String, ResponseObserver> observers, boolean strict) {
        double total =
                policiesToRun.stream().mapToDouble(ComparedPolicy::effort).sum();
        Attempt[] attempts = new Attempt[policiesToRun.size()];
        // The slowest rows start first, so that no core is left with two of them at the end.
        Queue<Integer> waiting = IntStream.range(0, attempts.length)
                .boxed()
                .sorted(Comparator.comparingDouble(
                        i -> onAllCores ? -policiesToRun.get(i).effort() : 0))
                .collect(Collectors.toCollection(ConcurrentLinkedQueue::new));
        IntStream.range(0, onAllCores ? attempts.length : 1).parallel().forEach(worker -> {
            for (Integer i = waiting.poll(); i != null; i = waiting.poll()) {
                ComparedPolicy compared = policiesToRun.get(i);
                attempts[i] = attempt(
                        compared,
                        asked || i == 0,
                        strict,
                        observers.apply(compared.name()),
                        context.share(compared.effort() / total));
            }
        });
        return List.of(attempts);
    }

    private Attempt attempt(
            ComparedPolicy compared, boolean wanted, boolean strict, ResponseObserver observer, BuildContext context) {
        try {
            return new Attempt(
                    compared.run(
                            setup.observedBy(observer),
                            scenario.trace(),
                            wanted ? Limits.BUILD_STEPS : UNASKED_STEPS,
                            context),
                    null);
        } catch (InvalidInputException fault) {
            if (wanted && strict) {
                throw fault;
            }
            return new Attempt(null, fault);
        } finally {
            context.progress().reached(1);
        }
    }

    private List<String> notes(List<ComparisonReport.Result> results) {
        List<String> notes = new ArrayList<>(scenario.notes());
        if (results.stream().anyMatch(ComparisonReport.Result::knowsSizes) && setup.sizeNoise() == 0) {
            notes.add("Policies that use sizes know them exactly here. If yours are estimates, add noise to them.");
        }
        ReplayedTrace trace = scenario.trace();
        if (trace != null && results.stream().anyMatch(ComparisonReport.Result::sidecar)) {
            notes.add("The sidecar rows run the real tracker, which starts from nothing and learns as it goes."
                    + (trace.summary().reading().route() == null
                            ? " The trace has no routes to learn sizes by; the route option names their column."
                            : ""));
        }
        if (Double.isFinite(scenario.system().patience())) {
            notes.add("In the rows of policies every job is served, so hold.patience has no effect there.");
        }
        if (scenario.system().policy().ties() == TieBreak.ROTATE
                && scenario.system().servers().stream()
                                .map(Server::fee)
                                .distinct()
                                .count()
                        > 1) {
            notes.add(
                    "Plain rules such as lwl ignore fees, and here they take tied servers in turn. With ties: first and the cheapest server first, they cost less.");
        }
        if (setup.staleness() > 0) {
            notes.add(
                    "jsq, sed, p2c and peak-ewma take each old reading at its word, as other balancers do. The other policies are told its age.");
        }
        if (policiesToRun.contains(ComparedPolicy.HOLD)) {
            notes.add("hold is the system as it runs for callers that wait. The other rows place each job at once.");
        }
        if (policiesToRun.contains(ComparedPolicy.SHARED_QUEUE)) {
            notes.add("shared-queue is a yardstick: one queue before all the workers, which a dispatcher cannot have.");
        }
        return notes;
    }
}
