package io.usher.live.supervisor;

import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.model.system.SystemDefinition;

/** Whether the jobs that can wait are held, and why. */
public enum HoldVerdict {
    HOLDING("Jobs that can wait are held until a server has room."),
    NO_LIMITS("No job is held, since none has been seen to wait at a server or to slow another down."),
    SHEDDING("No job is held, since the servers turn jobs away when they are full."),
    LOSSES("No job is held, since so many completions are lost that it would leave workers idle."),
    LIFTED("Few jobs are held, since there are signs that the farm gets through more when jobs wait at its servers.");

    public final String reason;

    HoldVerdict(String reason) {
        this.reason = reason;
    }

    /** @param spread how unlike the jobs are, from 0 to 1 */
    public HoldVerdict next(SystemDefinition system, FarmEstimate farm, double spread) {
        if (farm.up().stream().noneMatch(ServerEstimate::limited)) {
            return NO_LIMITS;
        }
        // Only where the limits are Usher's own is it Usher's to decide whether they do good.
        boolean automatic = system.learn() && system.servers().stream().allMatch(server -> server.limit() == null);
        if (automatic && farm.shedding()) {
            return SHEDDING;
        }
        // A lost job idles its worker for several service times. Holding bears 1% of them, or more if it gains much.
        if (automatic && farm.losses().share() > (0.01 + 0.05 * spread) * (this == LOSSES ? 0.5 : 1)) {
            return LOSSES;
        }
        return farm.up().stream().anyMatch(ServerEstimate::lifted) ? LIFTED : HOLDING;
    }

    public boolean holds() {
        return this == HOLDING || this == LIFTED;
    }
}
