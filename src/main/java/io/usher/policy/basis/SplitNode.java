package io.usher.policy.basis;

import io.usher.model.policy.BasisBranch;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A node of a routing tree that divides its jobs among branches. */
interface SplitNode extends RoutingTree {
    List<RoutingTree> branches();

    @Override
    default IntStream servers() {
        return branches().stream().flatMapToInt(RoutingTree::servers);
    }

    /** The branches as a definition gives them: left out if they are just the system's servers. */
    default @Nullable List<BasisBranch> describeBranches(SystemDefinition system) {
        return branches().equals(RoutingTreeBuilder.eachServer(system))
                ? null
                : branches().stream().map(branch -> branch.describe(system)).toList();
    }
}
