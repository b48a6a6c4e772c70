package io.usher.live;

/** Takes a server out when it fails or hangs, probes it with a job now and then, and eases it back in. */
final class Health {
    static final double NEW_SERVER_RAMP = 30;
    private static final double RECOVERY_RAMP = 10;
    private static final double BRIEF = 3;
    private static final double FIRST_PROBE = 0.5;
    private static final double LONGEST_PAUSE = 8;

    /** The weight of each outcome in the failure rate. Four failures in a row pass the limit. */
    private static final double WEIGHT = 0.2;

    private static final double FAILURE_LIMIT = 0.55;

    /** A server is to blame only if it fails this much more than the others: some jobs fail anywhere. */
    private static final double WORSE_THAN_OTHERS = 0.3;

    long completed;
    long failed;
    boolean drained;
    private Condition condition = Condition.UP;
    private double failureRate;
    private double pause = FIRST_PROBE;
    private double nextProbe;
    private double outSince;
    private double rampStart;
    private double rampLength;
    private double credit;

    Condition condition() {
        return drained ? Condition.DRAINED : condition;
    }

    double failureRate() {
        return failureRate;
    }

    void succeeded(double now) {
        completed++;
        failureRate *= 1 - WEIGHT;
        if (!condition.available()) {
            // A long job that has ended shows a healthy server, which needs no easing in.
            ramp(now, condition == Condition.HUNG ? 0 : RECOVERY_RAMP);
            failureRate = Math.min(failureRate, WORSE_THAN_OTHERS);
        }
    }

    void failed(double now, double othersRate) {
        failed++;
        failureRate += WEIGHT * (1 - failureRate);
        if (failureRate > Math.max(FAILURE_LIMIT, othersRate + WORSE_THAN_OTHERS)) {
            takeOut(Condition.FAILING, now);
        }
    }

    void takeOut(Condition why, double now) {
        if (condition.available()) {
            // One that relapses while it ramps up keeps its longer pause.
            pause = condition == Condition.UP ? FIRST_PROBE : pause;
            nextProbe = now + pause;
            outSince = now;
        }
        condition = why;
    }

    void ramp(double now, double seconds) {
        condition = seconds > 0 ? Condition.RAMPING : Condition.UP;
        rampStart = now;
        rampLength = seconds;
        credit = 1;
    }

    void advance(double now) {
        if (condition == Condition.RAMPING && now >= rampStart + rampLength) {
            condition = Condition.UP;
        }
    }

    /** Whether policies should be built without it. A lost completion can take a sound server out for a moment. */
    boolean gone(double now) {
        return drained || (!condition.available() && now - outSince > BRIEF);
    }

    boolean probeDue(double now) {
        return !drained && !condition.available() && now >= nextProbe;
    }

    /** Hears of a job that needs a server, and tells whether this one is open to it. */
    boolean open(double now, double fairShare) {
        if (condition() != Condition.RAMPING) {
            return condition() == Condition.UP;
        }
        credit = Math.min(2, credit + 1.5 * fairShare * Math.max(0.1, (now - rampStart) / rampLength));
        return credit >= 1;
    }

    void took(double now) {
        credit = Math.max(0, credit - 1);
        if (!condition.available()) {
            pause = Math.min(LONGEST_PAUSE, 2 * pause);
            nextProbe = now + pause;
        }
    }
}
