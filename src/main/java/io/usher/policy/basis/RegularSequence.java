package io.usher.policy.basis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Spaces each server's turns as evenly as it can. Servers with equally many turns share a lane in plain rotation, lanes
 * are interleaved from the thinnest up, and neighbouring turns are then swapped while that evens out the gaps.
 */
final class RegularSequence {
    private RegularSequence() {}

    static List<Integer> of(int[] counts) {
        List<List<Integer>> lanes = new ArrayList<>();
        for (int server = 0; server < counts.length; server++) {
            if (counts[server] > 0) {
                lanes.add(Collections.nCopies(counts[server], server));
            }
        }
        while (lanes.size() > 1) {
            List<List<Integer>> merging = lanes.stream()
                    .collect(Collectors.groupingBy(List::size, TreeMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .filter(equal -> equal.size() > 1)
                    .findFirst()
                    .orElseGet(() -> lanes.stream()
                            .sorted(Comparator.comparingInt(List::size))
                            .limit(2)
                            .toList());
            lanes.removeAll(merging);
            lanes.add(interleave(merging));
        }
        List<Integer> sequence = new ArrayList<>(lanes.get(0));
        polish(sequence, counts);
        Collections.rotate(sequence, -sequence.indexOf(Collections.min(sequence)));
        return List.copyOf(sequence);
    }

    /** Each lane's turns fall at the middles of equal parts of the period. */
    private static List<Integer> interleave(List<List<Integer>> lanes) {
        record Turn(double time, int lane, int server) {}
        List<Turn> turns = new ArrayList<>();
        for (List<Integer> lane : lanes) {
            int first = Collections.min(lane);
            for (int i = 0; i < lane.size(); i++) {
                turns.add(new Turn((i + 0.5) / lane.size(), first, lane.get(i)));
            }
        }
        turns.sort(Comparator.comparingDouble(Turn::time).thenComparingInt(Turn::lane));
        return turns.stream().map(Turn::server).toList();
    }

    /** Lowers the sum over servers of turns × Σ gap², which is least when every server's gaps are equal. */
    private static void polish(List<Integer> sequence, int[] counts) {
        int period = sequence.size();
        boolean improved = true;
        while (improved) {
            improved = false;
            for (int slot = 0; slot < period; slot++) {
                int next = (slot + 1) % period;
                if (!sequence.get(slot).equals(sequence.get(next))
                        && change(sequence, counts, slot, 1) + change(sequence, counts, next, -1) < 0) {
                    Collections.swap(sequence, slot, next);
                    improved = true;
                }
            }
        }
    }

    /** Half the change in that sum if the turn in this slot moves one step. */
    private static long change(List<Integer> sequence, int[] counts, int slot, int step) {
        int turns = counts[sequence.get(slot)];
        return turns == 1 ? 0 : (long) turns * (gap(sequence, slot, -step) - gap(sequence, slot, step) + 1);
    }

    private static int gap(List<Integer> sequence, int slot, int step) {
        int gap = 1;
        while (!sequence.get(Math.floorMod(slot + gap * step, sequence.size())).equals(sequence.get(slot))) {
            gap++;
        }
        return gap;
    }
}
