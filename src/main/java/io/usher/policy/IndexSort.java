package io.usher.policy;

import java.util.Arrays;
import java.util.stream.IntStream;

/** Sorts indices by their values, equal ones by index. It allocates nothing, since it runs for every decision. */
public final class IndexSort {
    /**
     * The order seldom changes much between jobs, so an insertion sort starts from the last one. It gives up after this
     * many moves per value, which a full sort would not take.
     */
    private static final int MOVES_PER_VALUE = 12;

    private final int[] members;
    private final int[] ranks;
    private final double[] sorted;

    public IndexSort(int size) {
        members = IntStream.range(0, size).toArray();
        ranks = new int[size];
        sorted = new double[size];
    }

    public void sort(double[] values) {
        if (insert(values)) {
            for (int rank = 0; rank < members.length; rank++) {
                ranks[members[rank]] = rank;
            }
            return;
        }
        System.arraycopy(values, 0, sorted, 0, values.length);
        Arrays.sort(sorted);
        // At first, members[] counts how many of each value have a rank.
        Arrays.fill(members, 0);
        for (int member = values.length - 1; member >= 0; member--) {
            int last = lastUpTo(values[member], 0);
            ranks[member] = last - members[last]++;
        }
        for (int member = 0; member < values.length; member++) {
            members[ranks[member]] = member;
        }
    }

    /** Tells whether it has finished. */
    private boolean insert(double[] values) {
        int moves = 0;
        for (int next = 0; next < members.length; next++) {
            int member = members[next];
            double value = values[member];
            int rank = next;
            for (;
                    rank > 0 && (sorted[rank - 1] > value || (sorted[rank - 1] == value && members[rank - 1] > member));
                    rank--) {
                sorted[rank] = sorted[rank - 1];
                members[rank] = members[rank - 1];
            }
            sorted[rank] = value;
            members[rank] = member;
            moves += next - rank;
            if (moves > MOVES_PER_VALUE * members.length) {
                return false;
            }
        }
        return true;
    }

    public int member(int rank) {
        return members[rank];
    }

    public int rank(int member) {
        return ranks[member];
    }

    public double value(int rank) {
        return sorted[rank];
    }

    /** The last rank whose value is at most this one, given a rank that is known to be. */
    public int lastUpTo(double value, int known) {
        int low = known;
        int reach = 1;
        while (low + reach < sorted.length && sorted[low + reach] <= value) {
            low += reach;
            reach *= 2;
        }
        for (reach /= 2; reach > 0; reach /= 2) {
            low += low + reach < sorted.length && sorted[low + reach] <= value ? reach : 0;
        }
        return low;
    }
}
