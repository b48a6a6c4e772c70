package io.usher.value.counts;

import io.usher.value.table.PrecomputedTable;

/**
 * A function f of the number of jobs, stored as its rises f(n + 1) − f(n). Past the table the rises continue along a
 * line, so any count has a value.
 */
final class TabulatedCountFunction implements PrecomputedTable {

    private final double[] rises;
    private final double[] sums;
    private final double slope;

    TabulatedCountFunction(double[] rises, double slope) {
        this.rises = rises;
        this.slope = slope;
        sums = new double[rises.length];
        for (int count = 1; count < sums.length; count++) {
            sums[count] = sums[count - 1] + rises[count - 1];
        }
    }

    /** f(n + 1) − f(n). */
    double rise(int count) {
        int last = rises.length - 1;
        return count <= last ? rises[count] : rises[last] + slope * (count - last);
    }

    /** f(n) − f(0). */
    double at(int count) {
        int last = rises.length - 1;
        double past = count - last;
        return count <= last ? sums[count] : sums[last] + past * (rises[last] + slope * (past - 1) / 2);
    }

    @Override
    public long bytes() {
        return 16L * rises.length;
    }
}
