package io.usher.live.estimate;

/**
 * How many jobs a server works on at once.
 *
 * @param count if it is not confirmed, the number declared or the most that were seen at work
 * @param confirmed whether jobs are declared or seen to wait once this many are at work
 * @param suspected whether jobs seem to wait once this many are at work, although that is not confirmed
 * @param contended whether jobs take longer when there are more of them, as when they share cores
 */
public record Workers(int count, boolean confirmed, boolean suspected, boolean contended) {
    static Workers known(int count) {
        return new Workers(count, true, false, false);
    }

    /** Whether there are signs that neither this count nor the server's speed is to be trusted. */
    public boolean inDoubt() {
        return suspected || contended;
    }

    /** Whether the count is a measure of the server's capacity. */
    public boolean clear() {
        return confirmed && !contended;
    }
}
