package io.usher.value.stream;

/**
 * A boundary between sizes. Jobs of exactly its size may fall on both sides.
 *
 * @param share the fraction of those jobs that fall below it
 */
public record Cut(double size, double share) implements Comparable<Cut> {
    static final Cut BOTTOM = new Cut(0, 0);
    static final Cut TOP = new Cut(Double.POSITIVE_INFINITY, 0);

    /** The fraction of the jobs of this size that fall below the cut. */
    public double below(double jobSize) {
        return jobSize < size ? 1 : jobSize == size ? share : 0;
    }

    @Override
    public int compareTo(Cut other) {
        return size != other.size ? Double.compare(size, other.size) : Double.compare(share, other.share);
    }
}
