package io.usher.value.stream;

import java.util.List;

/** The jobs between two boundaries. */
public record SizeRange(SizeBoundary low, SizeBoundary high) {
    public static final SizeRange ALL = new SizeRange(SizeBoundary.BOTTOM, SizeBoundary.TOP);

    /** The part of this range that lies in the given one of the intervals that {@code cuts} make. */
    public SizeRange interval(List<SizeBoundary> boundaries, int index) {
        SizeBoundary from =
                index == 0 || boundaries.get(index - 1).compareTo(low) < 0 ? low : boundaries.get(index - 1);
        SizeBoundary to =
                index == boundaries.size() || boundaries.get(index).compareTo(high) > 0 ? high : boundaries.get(index);
        return new SizeRange(from, to.compareTo(from) < 0 ? from : to);
    }

    /** The fraction of the jobs of this size that it holds. */
    double holds(double size) {
        return high.below(size) - low.below(size);
    }
}
