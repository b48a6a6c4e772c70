package io.usher.policy.basis;

import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import java.util.stream.IntStream;

/**
 * A basis with its weights, thresholds and sequences worked out. Inner nodes split the traffic among their branches,
 * and the leaves are servers or rotations.
 */
public interface RoutingTree {
    /** Records where this traffic ends up. */
    void allocate(TrafficShare traffic, TrafficAllocation allocation);

    /** Adds this tree's servers to the ranking for its job, in order of preference. */
    void rank(StaticRoutingScorer ranking);

    /** The servers that it can reach. One may appear more than once. */
    IntStream servers();

    /** Whether it reads the job's size. */
    boolean needsSize();

    /** The definition, with what was worked out filled in. */
    BasisBranch describe(SystemDefinition system);
}
