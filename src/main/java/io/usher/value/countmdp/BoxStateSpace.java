package io.usher.value.countmdp;

import java.util.Arrays;
import java.util.function.IntBinaryOperator;

/**
 * Numbers the states of a box, where a state is a count for each server. States that differ only by swapping identical
 * servers get one number. A departure always lowers the number, so the empty state comes first and the full one last.
 */
public final class BoxStateSpace {
    private final int[] box;
    private final int[][] groups;
    private final int[] strides;
    private final int size;

    /** By place i in a group and count x: C(x + i, i + 1), whose sum over a sorted group is its rank. */
    private final int[][] ranks;

    /** @param groups servers that are interchangeable, and have equal limits in the box */
    BoxStateSpace(int[] box, int[][] groups) {
        this.box = box;
        this.groups = groups;
        strides = new int[groups.length];
        int states = 1;
        for (int group = 0; group < groups.length; group++) {
            strides[group] = states;
            states *= (int) size(box, new int[][] {groups[group]});
        }
        size = states;
        ranks = new int
                [Arrays.stream(groups).mapToInt(group -> group.length).max().orElseThrow()][];
        for (int place = 0; place < ranks.length; place++) {
            int least = place;
            int limit = Arrays.stream(groups)
                    .filter(group -> group.length > least)
                    .mapToInt(group -> box[group[0]])
                    .max()
                    .orElseThrow();
            ranks[place] = new int[limit + 1];
            for (int count = 1; count <= limit; count++) {
                ranks[place][count] = ranks[place][count - 1] + (place == 0 ? 1 : ranks[place - 1][count]);
            }
        }
    }

    /** The number of states, which may be far too many to hold. */
    static double size(int[] box, int[][] groups) {
        double states = 1;
        for (int[] group : groups) {
            for (int place = 1; place <= group.length; place++) {
                states = states * ((double) box[group[0]] + place) / place;
            }
        }
        return Math.rint(states);
    }

    public int size() {
        return size;
    }

    public int servers() {
        return box.length;
    }

    public int limit(int server) {
        return box[server];
    }

    /** The box with every two counts merged. */
    BoxStateSpace halved() {
        return new BoxStateSpace(Arrays.stream(box).map(limit -> limit / 2).toArray(), groups);
    }

    public int index(int[] counts) {
        int index = 0;
        for (int g = 0; g < groups.length; g++) {
            int[] group = groups[g];
            for (int i = 0; i < group.length; i++) {
                int place = 0;
                for (int j = 0; j < group.length; j++) {
                    place += counts[group[j]] < counts[group[i]] || (counts[group[j]] == counts[group[i]] && j < i)
                            ? 1
                            : 0;
                }
                index += strides[g] * ranks[place][counts[group[i]]];
            }
        }
        return index;
    }

    /** The index with one server's count changed. */
    public int index(int[] counts, int server, int change) {
        counts[server] += change;
        int index = index(counts);
        counts[server] -= change;
        return index;
    }

    /**
     * Moves the counts on to the next state, or from the last to the first. Within a group they stay in rising order.
     */
    public void advance(int[] counts) {
        for (int[] group : groups) {
            for (int i = 0; i < group.length; i++) {
                if (counts[group[i]] < (i + 1 < group.length ? counts[group[i + 1]] : box[group[i]])) {
                    counts[group[i]]++;
                    return;
                }
                counts[group[i]] = 0;
            }
        }
    }

    /** For each state, its state in a smaller box once every count has been mapped. */
    int[] project(BoxStateSpace other, IntBinaryOperator countByServer) {
        int[] images = new int[size];
        int[] counts = new int[box.length];
        int[] mapped = new int[box.length];
        for (int state = 0; state < size; state++, advance(counts)) {
            Arrays.setAll(mapped, server -> countByServer.applyAsInt(server, counts[server]));
            images[state] = other.index(mapped);
        }
        return images;
    }
}
