package io.usher.policy.basis;

import io.usher.model.Branch;
import io.usher.model.SystemDefinition;
import java.util.stream.IntStream;

/** A basis or one of its branches, with its weights, thresholds or sequence worked out. */
public interface Route {
    /** Records where this traffic ends up. */
    void spread(Traffic traffic, Layout layout);

    /** Offers this route's servers for the line's job, in order of preference. */
    void offer(Line line);

    /** The servers that it can reach. One may appear more than once. */
    IntStream servers();

    /** Whether it reads the job's size. */
    boolean needsSize();

    /** The definition, with what was worked out filled in. */
    Branch describe(SystemDefinition system);
}
