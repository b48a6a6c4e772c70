package io.usher.live.estimate;

/** Measures the share of requests that went past Usher, to a server of the proxy's own choice. */
public final class BypassEstimator {
    /** The share is over this many requests, so that one burst in which some miss their time hardly moves it. */
    private static final double MEMORY = 2000;

    /** It starts from this many that did not, since the first picks of a cold process are slow. */
    private static final double PRIOR = 200;

    /** From this share, a replay leaves out too much to be trusted. That ends at half of it. */
    private static final double COMMON = 0.1;

    private long requests;
    private long bypassed;
    private double share;
    private boolean common;

    public void add(boolean wentPast) {
        bypassed += wentPast ? 1 : 0;
        share += ((wentPast ? 1 : 0) - share) / Math.min(MEMORY, PRIOR + (double) ++requests);
        common = share > (common ? COMMON / 2 : COMMON);
    }

    public long count() {
        return bypassed;
    }

    public double share() {
        return share;
    }

    public boolean common() {
        return common;
    }
}
