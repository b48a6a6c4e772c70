package io.usher.trace.cell;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.ToDoubleFunction;

/**
 * Settles a question that single cells leave open, such as whether 1,234 has a fraction. Every cell is read in both
 * ways, and the cells that only one way can read decide for the whole file.
 */
public final class AmbiguityResolver<T> {
    private final String field;
    private final List<T> ways;
    private final int[] votes = new int[2];
    private final String[] witnesses = {"", ""};
    private String example = "";
    private int line;

    /** @param ways one or two, the likelier first */
    public AmbiguityResolver(String field, List<T> ways) {
        this.field = field;
        this.ways = ways;
    }

    /** Adds the cell's value under each way to that way's total. False if neither way can read it. */
    public boolean read(String cell, int atLine, ToDoubleFunction<T> reading, double[] totals) {
        double first = reading.applyAsDouble(ways.get(0));
        double second = ways.size() == 1 ? first : reading.applyAsDouble(ways.get(1));
        if (Double.isNaN(first) != Double.isNaN(second)) {
            int way = Double.isNaN(first) ? 1 : 0;
            votes[way]++;
            witnesses[way] = cell;
        } else if (!Double.isNaN(first) && first != second && example.isEmpty()) {
            example = cell;
            line = atLine;
        }
        totals[0] += Double.isNaN(first) ? second : first;
        totals[1] += Double.isNaN(second) ? first : second;
        return !Double.isNaN(first) || !Double.isNaN(second);
    }

    /** The first cell that the two ways read differently, or an empty text. */
    public String example() {
        return example;
    }

    /** The way that the file shows, if it shows one and next to nothing speaks for the other. */
    public OptionalInt settled() {
        int way = votes[1] > votes[0] ? 1 : 0;
        return example.isEmpty() || votes[way] > 20L * votes[1 - way] ? OptionalInt.of(way) : OptionalInt.empty();
    }

    public InvalidInputException unsettled() {
        String mixed = votes[0] > 0 && votes[1] > 0
                ? ", and the file has both " + MessageText.quote(witnesses[0]) + " and "
                        + MessageText.quote(witnesses[1])
                : "";
        return new InvalidInputException(
                        field,
                        "is needed, since " + MessageText.quote(example) + " can be read in two ways" + mixed,
                        "Give " + ways.get(0) + " or " + ways.get(1))
                .atLine(line);
    }
}
