package io.usher.value;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The positions in a round-robin sequence at which one server takes a job, over the shortest period. The server's
 * phase is the position that the next arrival takes. Patterns are shifted to end with a turn, so that two servers
 * whose turns differ only by a shift have equal patterns, and share a table.
 *
 * @param slots a character for each position: 1 for a turn, and 0 otherwise
 */
public record TurnPattern(String slots) {
    public static final TurnPattern EVERY = new TurnPattern("1");

    /** The pattern of a server, and its phase when the sequence is at its start. */
    public record Placed(TurnPattern pattern, int phase) {}

    public static Placed of(List<Integer> sequence, int server) {
        StringBuilder marks = new StringBuilder();
        sequence.forEach(turn -> marks.append(turn == server ? '1' : '0'));
        String twice = marks.toString().repeat(2);
        int period = twice.indexOf(marks.toString(), 1);
        String least = "2";
        int start = 0;
        for (int i = 1; i <= period; i++) {
            if (twice.charAt(i - 1) == '1' && twice.substring(i, i + period).compareTo(least) < 0) {
                least = twice.substring(i, i + period);
                start = i;
            }
        }
        return new Placed(new TurnPattern(least), Math.floorMod(-start, period));
    }

    public int period() {
        return slots.length();
    }

    public boolean joins(int phase) {
        return slots.charAt(phase) == '1';
    }

    public int next(int phase) {
        return phase + 1 == period() ? 0 : phase + 1;
    }

    /** The phases in which the next job joins this queue. */
    public int[] turns() {
        return IntStream.range(0, period()).filter(this::joins).toArray();
    }

    /** The fraction of the rotation's jobs that join. */
    public double share() {
        return (double) turns().length / period();
    }

    /**
     * Howard's equation on the phase chain: the relative value of each phase, 0 for the first, when a job that joins in
     * phase i costs {@code lump(i)}.
     */
    public double[] values(IntToDoubleFunction joiningCost) {
        double mean = Arrays.stream(turns()).mapToDouble(joiningCost).sum() / period();
        double[] values = new double[period()];
        for (int i = 1; i < values.length; i++) {
            values[i] = values[i - 1] + mean - (joins(i - 1) ? joiningCost.applyAsDouble(i - 1) : 0);
        }
        return values;
    }
}
