package io.usher.policy.basis;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Builds a round-robin sequence in which each server's turns are spaced as evenly as possible, since even gaps give the
 * shortest waits. Each server's turns start as a subsequence of their own, and these are merged until one is left.
 * Subsequences of equal length are interleaved first, and otherwise the two shortest. Neighbouring turns are then
 * swapped for as long as that evens out the gaps. It is a heuristic: a perfectly even sequence often does not exist.
 */
final class EvenlySpacedSequence {
    private EvenlySpacedSequence() {}

    static List<Integer> of(int[] counts) {
        List<List<Integer>> subsequences = new ArrayList<>();
        for (int server = 0; server < counts.length; server++) {
            if (counts[server] > 0) {
                subsequences.add(Collections.nCopies(counts[server], server));
            }
        }
        while (subsequences.size() > 1) {
            List<List<Integer>> merging = subsequences.stream()
                    .collect(Collectors.groupingBy(List::size, TreeMap::new, Collectors.toList()))
                    .values()
                    .stream()
                    .filter(equal -> equal.size() > 1)
                    .findFirst()
                    .orElseGet(() -> subsequences.stream()
                            .sorted(Comparator.comparingInt(List::size))
                            .limit(2)
                            .toList());
            subsequences.removeAll(merging);
            subsequences.add(interleave(merging));
        }
        List<Integer> sequence = new ArrayList<>(subsequences.get(0));
        evenOutGaps(sequence, counts);
        Collections.rotate(sequence, -sequence.indexOf(Collections.min(sequence)));
        return List.copyOf(sequence);
    }

    /** Each subsequence's turns fall at the middles of equal parts of the period. */
    private static List<Integer> interleave(List<List<Integer>> subsequences) {
        record Turn(double time, int subsequence, int server) {}
        List<Turn> turns = new ArrayList<>();
        for (List<Integer> subsequence : subsequences) {
            int first = Collections.min(subsequence);
            for (int i = 0; i < subsequence.size(); i++) {
                turns.add(new Turn((i + 0.5) / subsequence.size(), first, subsequence.get(i)));
            }
        }
        turns.sort(Comparator.comparingDouble(Turn::time).thenComparingInt(Turn::subsequence));
        return turns.stream().map(Turn::server).toList();
    }

    /** Lowers the sum over servers of turns × Σ gap², which is least when every server's gaps are equal. */
    private static void evenOutGaps(List<Integer> sequence, int[] counts) {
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
