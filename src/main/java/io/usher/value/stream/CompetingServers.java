package io.usher.value.stream;

import java.util.Map;
import java.util.function.DoubleUnaryOperator;

/**
 * The servers that one competes with under min-effort, when each draws its own size for a job. Of equal times the
 * faster server wins, and equally fast ones share.
 *
 * @param counts how many competitors there are of each speed, as a multiple of this server's
 */
public record CompetingServers(Map<Double, Integer> counts) {
    public static final CompetingServers NONE = new CompetingServers(Map.of());

    int total() {
        return counts.values().stream().mapToInt(count -> count).sum();
    }

    /** The chance that a job of this size here is shorter than at every competitor. */
    double chanceToWin(double size, DoubleUnaryOperator survival) {
        double chance = 1;
        for (Map.Entry<Double, Integer> competitors : counts.entrySet()) {
            double speed = competitors.getKey();
            int count = competitors.getValue();
            double longer = survival.applyAsDouble(size * speed);
            double notShorter = speed > 1 ? longer : survival.applyAsDouble(Math.nextDown(size * speed));
            // Among equals: the mean over a uniform tie-breaker t of (longer + t·tied)^count.
            chance *= speed == 1 && notShorter - longer > 1e-9 * notShorter
                    ? (Math.pow(notShorter, count + 1) - Math.pow(longer, count + 1))
                            / ((count + 1) * (notShorter - longer))
                    : Math.pow(notShorter, count);
        }
        return chance;
    }
}
