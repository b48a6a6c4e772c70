package io.usher.policy.basis;

import io.usher.model.Branch;
import io.usher.model.SystemDefinition;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A route that divides its jobs among branches. */
interface Split extends Route {
    List<Route> branches();

    @Override
    default IntStream servers() {
        return branches().stream().flatMapToInt(Route::servers);
    }

    /** The branches as a definition gives them: left out if they are just the system's servers. */
    default @Nullable List<Branch> describeBranches(SystemDefinition system) {
        return branches().equals(RouteResolver.eachServer(system))
                ? null
                : branches().stream().map(branch -> branch.describe(system)).toList();
    }
}
