package io.usher.live.supervisor;

import io.usher.live.decision.BoundPolicy;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.random.RandomGenerator;

/** The policy of a system that declares its traffic, built for each of the last few sets of servers that were up. */
final class DeclaredPolicies implements PolicySource {
    /** Enough for the whole farm, and for a few servers that go out in turn. */
    private static final int KEPT = 4;

    private final SystemDefinition system;
    private final RandomGenerator random;
    private final BackgroundTask<Policy> build;

    /** The first is for the whole farm, and the rest follow oldest first. */
    private final List<BoundPolicy> ready = new ArrayList<>();

    private List<Backend> wanted;

    DeclaredPolicies(
            SystemDefinition system,
            Policy policy,
            List<Backend> all,
            BackgroundTask<Policy> build,
            RandomGenerator random) {
        this.system = system;
        this.build = build;
        this.random = random;
        wanted = all;
        ready.add(BoundPolicy.of(wanted, policy, random));
    }

    @Override
    public Offer offer(FarmEstimate farm, long completions, double now) {
        List<ServerEstimate> estimates = farm.members(now);
        List<Backend> members = PolicySource.backends(estimates);
        List<Backend> up = PolicySource.backends(farm.up());
        if (!members.isEmpty()
                && !wanted.equals(members)
                && ready.stream().noneMatch(policy -> policy.members().equals(members))) {
            wanted = members;
            List<Server> servers =
                    estimates.stream().map(ServerEstimate::server).toList();
            build.start(context -> PolicyRegistry.build(system.only(servers), context));
        }
        build.collect().ifPresent(policy -> {
            if (ready.size() == KEPT) {
                ready.remove(1);
            }
            ready.add(BoundPolicy.of(wanted, policy, random));
        });
        BoundPolicy closest = ready.stream()
                .filter(policy -> policy.covers(up))
                .min(Comparator.comparingInt(policy -> policy.members().size()))
                .orElseThrow();
        return new Offer(closest, RuleCause.DECLARED, "The system declares its traffic, so its own policy decides.");
    }

    @Override
    public void stop() {
        build.stop();
    }
}
