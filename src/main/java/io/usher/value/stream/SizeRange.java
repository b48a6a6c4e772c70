package io.usher.value.stream;

import java.util.List;

/** The jobs between two cuts. */
public record SizeRange(Cut low, Cut high) {
    public static final SizeRange ALL = new SizeRange(Cut.BOTTOM, Cut.TOP);

    /** The part of this range that lies in the given one of the intervals that {@code cuts} make. */
    public SizeRange interval(List<Cut> cuts, int index) {
        Cut from = index == 0 || cuts.get(index - 1).compareTo(low) < 0 ? low : cuts.get(index - 1);
        Cut to = index == cuts.size() || cuts.get(index).compareTo(high) > 0 ? high : cuts.get(index);
        return new SizeRange(from, to.compareTo(from) < 0 ? from : to);
    }

    /** The fraction of the jobs of this size that it holds. */
    double holds(double size) {
        return high.below(size) - low.below(size);
    }
}
