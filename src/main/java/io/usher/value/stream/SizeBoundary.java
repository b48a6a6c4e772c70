package io.usher.value.stream;

/**
 * A boundary between sizes. Jobs of exactly its size may fall on both sides.
 *
 * @param share the fraction of those jobs that fall below it
 */
public record SizeBoundary(double size, double share) implements Comparable<SizeBoundary> {
    static final SizeBoundary BOTTOM = new SizeBoundary(0, 0);
    static final SizeBoundary TOP = new SizeBoundary(Double.POSITIVE_INFINITY, 0);

    /** The fraction of the jobs of this size that fall below the boundary. */
    public double below(double jobSize) {
        return jobSize < size ? 1 : jobSize == size ? share : 0;
    }

    @Override
    public int compareTo(SizeBoundary other) {
        return size != other.size ? Double.compare(size, other.size) : Double.compare(share, other.share);
    }
}
