package io.usher.policy.basis;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class EvenlySpacedSequenceTest {
    private static IntStream gaps(List<Integer> sequence, int server) {
        int[] slots = IntStream.range(0, sequence.size())
                .filter(slot -> sequence.get(slot) == server)
                .toArray();
        return IntStream.range(0, slots.length)
                .map(i -> i + 1 < slots.length ? slots[i + 1] - slots[i] : slots[0] + sequence.size() - slots[i]);
    }

    @Property(tries = 100, seed = "10")
    void layersOfRoundRobinComeOutEvenlySpaced(@ForAll @Size(max = 7) List<@IntRange(max = 7) Integer> splits) {
        List<Integer> counts = new ArrayList<>(List.of(128));
        for (int split : splits) {
            int server = split % counts.size();
            counts.set(server, counts.get(server) / 2);
            counts.add(counts.get(server));
        }
        List<Integer> sequence = EvenlySpacedSequence.of(WeightedTurnCounts.of(
                counts.stream().map(count -> count / 128.0).toList(), false));
        IntStream.range(0, counts.size())
                .forEach(server -> assertThat(gaps(sequence, server)).containsOnly(128 / counts.get(server)));
    }

    @Property(tries = 100, seed = "11")
    void twoServersGetABalancedSequence(
            @ForAll @IntRange(min = 1, max = 60) int one, @ForAll @IntRange(min = 1, max = 60) int other) {
        List<Integer> sequence = EvenlySpacedSequence.of(new int[] {one, other});
        IntStream.of(0, 1)
                .mapToObj(server -> gaps(sequence, server).summaryStatistics())
                .forEach(gaps -> assertThat(gaps.getMax() - gaps.getMin()).isLessThanOrEqualTo(1));
    }

    @Property(tries = 100, seed = "12")
    void wholeWeightsAreMetExactly(@ForAll @Size(min = 1, max = 8) List<@IntRange(min = 1, max = 30) Integer> weights) {
        int total = weights.stream().mapToInt(weight -> weight).sum();
        List<Integer> sequence = EvenlySpacedSequence.of(WeightedTurnCounts.of(
                weights.stream().map(weight -> (double) weight / total).toList(), true));
        IntStream.range(0, weights.size())
                .forEach(server -> assertThat(Collections.frequency(sequence, server) * total)
                        .isEqualTo(weights.get(server) * sequence.size()));
    }

    @Test
    void awkwardWeightsGetAShortSequenceThatIsClose() {
        assertThat(WeightedTurnCounts.of(List.of(0.333, 0.0, 0.667), true)).containsExactly(1, 0, 2);
    }
}
