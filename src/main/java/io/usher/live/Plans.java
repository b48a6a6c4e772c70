package io.usher.live;

import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.policy.PolicyBuildHandle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The policies for the last few sets of servers that were up. One more at a time is built in the background. */
final class Plans {
    private static final int KEPT = 4;

    private final Function<SystemDefinition, PolicyBuildHandle> builder;
    private final RandomGenerator random;

    /** Oldest first. */
    private final List<Plan> ready = new ArrayList<>();

    private List<Lane> wanted = List.of();
    private @Nullable PolicyBuildHandle pending;
    private boolean replacesAll;
    private @Nullable String refusal;

    Plans(Function<SystemDefinition, PolicyBuildHandle> builder, RandomGenerator random) {
        this.builder = builder;
        this.random = random;
    }

    void add(List<Lane> lanes, Policy policy) {
        if (ready.size() == KEPT) {
            // The first is for the most servers, as a rule.
            ready.remove(1);
        }
        ready.add(Plan.of(lanes, policy, random));
    }

    void clear() {
        cancel();
        ready.clear();
        wanted = List.of();
        refusal = null;
    }

    private void cancel() {
        if (pending != null) {
            pending.cancel();
            pending = null;
        }
    }

    /** Whether a build for just these servers has been asked for, whatever came of it. */
    boolean covers(List<Lane> lanes) {
        return wanted.equals(lanes)
                || ready.stream().anyMatch(plan -> plan.lanes().equals(lanes));
    }

    boolean building() {
        return pending != null;
    }

    /** @param outdated whether the plans at hand rest on old estimates, and go once this one is ready */
    void request(List<Lane> lanes, Supplier<SystemDefinition> model, boolean outdated) {
        cancel();
        wanted = lanes;
        replacesAll = outdated;
        try {
            pending = builder.apply(model.get());
        } catch (InvalidInputException unusable) {
            refusal = unusable.getMessage();
        }
    }

    /** Takes in a build that has ended. */
    void collect() {
        PolicyBuildHandle build = pending;
        if (build == null || !build.ended()) {
            return;
        }
        pending = null;
        try {
            Policy policy = build.result();
            ready.removeIf(plan -> replacesAll || plan.lanes().equals(wanted));
            add(wanted, policy);
            refusal = null;
        } catch (RuntimeException failure) {
            refusal = failure instanceof InvalidInputException fault ? fault.getMessage() : "its build failed.";
        }
    }

    /** The plan for these servers or, failing that, the smallest that has them all. */
    Optional<Plan> best(List<Lane> lanes) {
        return ready.stream()
                .filter(plan -> plan.lanes().equals(lanes) || new HashSet<>(plan.lanes()).containsAll(lanes))
                .min(Comparator.comparingInt(plan -> plan.lanes().size()));
    }

    /** Why the last build gave no policy. */
    @Nullable
    String refusal() {
        return refusal;
    }
}
