package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.replay.TrackerSimulation;
import io.usher.simulation.engine.RelativeChange;
import io.usher.simulation.engine.ResponseObserver;
import io.usher.simulation.selection.SelectionResult;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses between the sidecar with and without hold on a trace. */
public final class SidecarFit {
    /** Holding adds a second call to the proxy's config, so it is chosen only for this much more gain. */
    private static final double WORTH_HOLDING = 0.02;

    private SidecarFit() {}

    /** @param p99Cap the most that the 99th percentile may be, over that of least-connections */
    public static TraceFit of(Scenario whole, @Nullable Double p99Cap, BuildContext context) {
        TraceFit.requireFittable(whole);
        Scenario given = whole.sampled(Scenario.DEFAULT_JOBS, 1);
        ReplayedTrace trace = requireNonNull(given.trace());
        Sidecar sidecar = trace.sidecar()
                .withPolicy(new PolicyDefinition.Auto(
                        p99Cap, given.system().policy().ties()));
        if (!TrackerSimulation.appliesTo(given.system())) {
            // Such servers cannot be replayed behind the sidecar, so the file has the policy for known sizes to start
            // from.
            TraceFit sized = TraceFit.of(whole, 0, p99Cap, context);
            return new TraceFit(
                    sized.system().withTrafficToLearn(),
                    sized.choice(),
                    sized.jobs(),
                    sized.load(),
                    Stream.concat(
                                    sized.notes().stream(),
                                    Stream.of(
                                            "The figures take sizes to be known, since the sidecar can be replayed only on fcfs or ps servers. Behind a proxy, expect less."))
                            .toList());
        }
        ComparisonReport report = new PolicyComparison(
                        given.withTrace(trace.withSidecar(sidecar)),
                        List.of(ComparedPolicy.SIDECAR, ComparedPolicy.SIDECAR_HOLDING),
                        0,
                        0,
                        1)
                .run(context, true, row -> ResponseObserver.NONE);
        RelativeChange atOnce = report.result(Sidecar.AT_ONCE).orElseThrow().change();
        RelativeChange holding = report.result(Sidecar.HOLDING).orElseThrow().change();
        boolean wins = holding != null && (atOnce == null || holding.meanCost() < atOnce.meanCost() - WORTH_HOLDING);
        boolean pastCap = holding != null && p99Cap != null && 1 + holding.p99Response() > p99Cap;
        String chosen = wins && !pastCap ? Sidecar.HOLDING : Sidecar.AT_ONCE;
        List<SelectionResult.Candidate> candidates = report.results().stream()
                .map(row -> new SelectionResult.Candidate(
                        row.policy(),
                        row.figures(),
                        row.change(),
                        row.policy().equals(chosen),
                        wins && pastCap && row.policy().equals(Sidecar.HOLDING)
                                ? "its 99th percentile is past the cap"
                                : null))
                .toList();
        SystemDefinition system = sidecar.system(chosen.equals(Sidecar.HOLDING));
        return new TraceFit(
                system,
                new SelectionResult(system.policy(), report.baseline(), candidates, Map.of()),
                report.jobs(),
                report.load(),
                Stream.of(
                                Stream.ofNullable(report.verdict())
                                        .filter(verdict -> verdict.startsWith(Verdict.NO_PROMISE)),
                                report.warnings().stream(),
                                report.notes().stream())
                        .flatMap(some -> some)
                        .toList());
    }
}
