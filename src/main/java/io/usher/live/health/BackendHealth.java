package io.usher.live.health;

/** Follows one server's status. One that fails or hangs is taken out, and is eased back in once a probe succeeds. */
public final class BackendHealth {
    /** In seconds. A new server has caches to fill and code to compile, which one that has recovered may have kept. */
    private static final double NEW_SERVER_RAMP = 30;

    private static final double RECOVERY_RAMP = 10;

    private final OutlierDetector outliers = new OutlierDetector();
    private Health health = Health.UP;
    private long completed;
    private long failed;

    public Health at(double now) {
        if (health.status() == BackendStatus.RAMPING && now >= health.rampStart() + health.rampSeconds()) {
            health = Health.UP;
        }
        return health;
    }

    public long completed() {
        return completed;
    }

    public long failed() {
        return failed;
    }

    /** Starts the ramp of a server that joins a farm under traffic. */
    public void joined(double now) {
        health = new Health(BackendStatus.RAMPING, now, now, NEW_SERVER_RAMP);
    }

    void succeeded(double now) {
        outliers.succeeded();
        if (health.status() == BackendStatus.FAILING) {
            // A server that was out only for a moment is still warm, and a busy farm cannot spare it for longer.
            double seconds = Math.min(RECOVERY_RAMP, now - health.outSince());
            health = new Health(BackendStatus.RAMPING, health.outSince(), now, seconds);
        }
        answered();
    }

    /** Counts a reply that says nothing of the server's quality, but shows that it does not hang. */
    void answered() {
        completed++;
        health = health.status() == BackendStatus.HUNG ? Health.UP : health;
    }

    /** @param chanceElsewhere the chance that the job would have failed on another server too */
    void failed(double chanceElsewhere, double now) {
        failed++;
        if (outliers.failed(chanceElsewhere)) {
            takeOut(BackendStatus.FAILING, now);
        }
    }

    /** Counts a job that the server turned away because it was full, which is no fault. */
    void refusedWhenFull() {
        failed++;
    }

    public void hung(double now) {
        if (at(now).status().available()) {
            takeOut(BackendStatus.HUNG, now);
        }
    }

    /** One that relapses while it ramps up keeps its longer pause between probes. */
    private void takeOut(BackendStatus why, double now) {
        health = at(now).status() == BackendStatus.UP ? new Health(why, now, 0, 0) : health.with(why);
    }
}
