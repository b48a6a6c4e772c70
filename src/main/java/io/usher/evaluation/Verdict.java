package io.usher.evaluation;

import static java.util.Objects.requireNonNull;

import io.usher.evaluation.farm.LoggedFarm;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.simulation.engine.RelativeChange;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Says in plain words what a comparison on a user's trace shows, and what makes it doubtful. */
final class Verdict {
    static final String NO_PROMISE = "This log cannot show what Usher would gain, since ";

    /** A smaller gain is within what a replay gets wrong. */
    private static final double LEAST_GAIN = 0.05;

    /** The sidecar starts to replay its own decisions after a third of this many jobs. */
    private static final int LEAST_JOBS = 300;

    /** A replay of least-connections comes this close to a log that least-connections wrote. */
    private static final double MODEL_TOLERANCE = 0.15;

    private Verdict() {}

    /** One sentence, or null if no sidecar was run. */
    static @Nullable String of(Scenario scenario, List<ComparisonReport.Result> results, double baselineMean) {
        ComparisonReport.Result best = results.stream()
                .filter(ComparisonReport.Result::sidecar)
                .findFirst()
                .orElse(null);
        if (best == null) {
            return null;
        }
        ReplayedTrace trace = requireNonNull(scenario.trace());
        if (trace.jobs().span() == 0) {
            return "Every job arrives at the same instant, so there is no load to replay. Name the column of the arrival times with --time.";
        }
        RelativeChange change = best.change();
        if (scenario.load() >= 1 || change == null) {
            return "These servers cannot keep up with these jobs, and no balancer can mend that.";
        }
        if (scenario.workload().jobs() < LEAST_JOBS) {
            return "With only " + MessageText.count(scenario.workload().jobs(), "job")
                    + " there is no telling what Usher would gain, so give it some thousands.";
        }
        String measure = scenario.system().costsOnlyDelay() ? "mean response time" : "mean cost";
        boolean gains = change.meanCost() <= -LEAST_GAIN;
        String doubt = doubt(trace, baselineMean, gains);
        if (doubt != null) {
            return NO_PROMISE + doubt + ".";
        }
        if (!gains) {
            return "There is nothing to gain: behind a proxy, Usher's " + measure + " would be "
                    + against(change.meanCost()) + " that of least-connections.";
        }

        return "Behind a proxy" + (best.policy().equals(Sidecar.HOLDING) ? " and with hold" : "")
                + ", Usher would cut the " + measure + " by " + percent(change.meanCost())
                + ", with a 99th percentile " + against(change.p99Response()) + " that of least-connections"
                + (change.margin() > -change.meanCost() ? ", but on so few jobs that may be chance." : ".");
    }

    /** Why the farm that was worked out from the log does not support the replay's figure, or null if it does. */
    private static @Nullable String doubt(ReplayedTrace trace, double baselineMean, boolean gains) {
        LoggedFarm farm = trace.farm();
        if (farm == null) {
            return null;
        }
        if (!farm.steady()) {
            return "its servers came and went, while a replay has them all along. Give a part in which they stay the same";
        }
        if (gains && !farm.waitsSeen()) {
            return "no job was seen to wait at most of its servers, so what they can take is unknown. Give a log of a busier hour, or --workers";
        }
        // A log may well be slower than the replay of least-connections, since its balancer may follow a worse rule.
        return gains
                        && !trace.stretched()
                        && baselineMean
                                > (1 + MODEL_TOLERANCE)
                                        * requireNonNull(trace.summary().loggedMean())
                ? "its servers answered faster than they do in the replay of least-connections"
                : null;
    }

    static List<String> warnings(Scenario scenario, double baselineMean) {
        ReplayedTrace trace = scenario.trace();
        List<String> warnings = new ArrayList<>();
        if (trace == null) {
            return warnings;
        }
        double peak = trace.summary().peakLoad();
        if (trace.stretched() && scenario.load() < 1 && peak > 1) {
            warnings.add("At this load the busiest stretch brings " + brief(peak)
                    + " times the work that the servers can do, so the delays mostly show how that backlog drains. A load under "
                    + brief(scenario.load() / peak) + " would keep the peak within capacity.");
        }
        Double logged = trace.summary().loggedMean();
        if (logged != null && !trace.stretched() && Math.abs(baselineMean / logged - 1) > MODEL_TOLERANCE) {
            warnings.add(
                    "The replay of least-connections is " + against(baselineMean / logged - 1)
                            + " the logged mean. Either the log's balancer follows another rule, or the servers are not queues in front of workers, and then the other rows are doubtful too.");
        }
        return warnings;
    }

    private static String against(double change) {
        return Math.abs(change) < 0.005 ? "the same as" : percent(change) + (change < 0 ? " below" : " above");
    }

    private static String percent(double change) {
        return String.format(Locale.ROOT, "%.0f%%", 100 * Math.abs(change));
    }

    private static String brief(double value) {
        return SignificantDigits.format(SignificantDigits.round(value, 2));
    }
}
