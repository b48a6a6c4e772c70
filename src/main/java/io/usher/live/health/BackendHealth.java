package io.usher.live.health;

/**
 * One server's status. A server that fails or hangs is taken out, probed with a job now and then, and eased back in.
 */
public final class BackendHealth {
    /**
     * A new server has caches to fill and code to compile, which one that has recovered may have kept. Both are in
     * seconds.
     */
    private static final double NEW_SERVER_RAMP = 30;

    private static final double RECOVERY_RAMP = 10;

    /** A policy is rebuilt without a server only once it has been out for this many seconds. */
    private static final double BRIEF = 3;

    /** The pause between probes doubles from the first to the longest, so that a long outage costs few jobs. */
    private static final double FIRST_PAUSE = 0.5;

    private static final double LONGEST_PAUSE = 8;

    private final OutlierDetector outliers = new OutlierDetector();
    private BackendStatus status = BackendStatus.UP;
    private SlowStart ramp = new SlowStart(0, 0);
    private boolean drained;
    private int probes;
    private long completed;
    private long failed;
    private double pause = FIRST_PAUSE;
    private double nextProbe;
    private double outSince;

    public BackendStatus status() {
        return drained ? BackendStatus.DRAINED : status;
    }

    public OutlierDetector outliers() {
        return outliers;
    }

    public long completed() {
        return completed;
    }

    public long failed() {
        return failed;
    }

    public void drain(boolean wanted) {
        drained = wanted;
    }

    /** @param found the jobs that were at the server when this one came */
    public void succeeded(int found, double now) {
        outliers.succeeded(found);
        if (status == BackendStatus.FAILING) {
            rampUp(now, RECOVERY_RAMP);
        }
        answered();
    }

    /** Counts a reply that says nothing of the server's quality, but shows that it does not hang. */
    public void answered() {
        completed++;
        status = status == BackendStatus.HUNG ? BackendStatus.UP : status;
    }

    /** @param chanceElsewhere the chance that the job would have failed on another server too */
    public void failed(double chanceElsewhere, double now) {
        failed++;
        if (outliers.failed(chanceElsewhere)) {
            takeOut(BackendStatus.FAILING, now);
        }
    }

    /** Counts a job that the server turned away because it was full, which is no fault. */
    public void refusedWhenFull() {
        failed++;
    }

    public void hung(double now) {
        takeOut(BackendStatus.HUNG, now);
    }

    private void takeOut(BackendStatus why, double now) {
        if (status.available()) {
            // One that relapses while it ramps up keeps its longer pause.
            pause = status == BackendStatus.UP ? FIRST_PAUSE : pause;
            nextProbe = now + pause;
            outSince = now;
            probes = 0;
        }
        status = why;
    }

    /** Starts the ramp of a server that joins a farm under traffic. */
    public void joined(double now) {
        rampUp(now, NEW_SERVER_RAMP);
    }

    private void rampUp(double now, double seconds) {
        status = BackendStatus.RAMPING;
        ramp = new SlowStart(now, seconds);
    }

    public void review(double now) {
        status = status == BackendStatus.RAMPING && ramp.over(now) ? BackendStatus.UP : status;
    }

    /** Whether policies should be built without it. */
    public boolean gone(double now) {
        return drained || (!status.available() && now - outSince > BRIEF);
    }

    /** The jobs that it has had since it was taken out. */
    public int probes() {
        return probes;
    }

    public boolean probeDue(double now) {
        return !drained && !status.available() && now >= nextProbe;
    }

    /** Hears of a job that needs a server, and tells whether this one is open to it. */
    public boolean offer(double now, double fairShare) {
        return status() == BackendStatus.RAMPING ? ramp.offer(now, fairShare) : status() == BackendStatus.UP;
    }

    public void took(double now) {
        ramp.took();
        if (!status.available()) {
            probes++;
            pause = Math.min(LONGEST_PAUSE, 2 * pause);
            nextProbe = now + pause;
        }
    }
}
