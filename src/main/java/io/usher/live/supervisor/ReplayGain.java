package io.usher.live.supervisor;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.text.MessageText;
import java.util.Locale;

/** How a rule did against least-connections in a replay of recent jobs. */
@Schema(description = "A rule against least-connections, in a replay of recent jobs with the estimates that they had.")
public record ReplayGain(
        String policy,
        int jobs,

        @Schema(description = "The fraction of the mean cost that it saved: 0.2 is 20% lower.")
        double gain,

        @Schema(description = "The half-width of a 95% confidence interval on the gain.")
        double margin,

        @Schema(description = "The change in the 99th percentile of the response time: 0.1 is 10% higher.")
        double p99Change) {
    /** A smaller gain is not worth the risk that the replay's model of the servers is wrong. */
    private static final double LEAST_GAIN = 0.05;

    /** The best of several candidates is lucky more often than one alone, so its margin is widened. */
    private static final double SELECTION = 1.3;

    /** Whether the gain is more than chance. */
    public boolean significant() {
        return gain > Math.max(LEAST_GAIN, SELECTION * margin);
    }

    /** A sentence that says how it did. */
    public String describe() {
        return String.format(
                Locale.ROOT,
                "In a replay of %s, %s cost %.0f%% %s than least-connections, give or take %.0f%%.",
                MessageText.count(jobs, "job"),
                policy,
                100 * Math.abs(gain),
                gain >= 0 ? "less" : "more",
                100 * margin);
    }
}
