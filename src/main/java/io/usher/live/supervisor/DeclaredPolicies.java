package io.usher.live.supervisor;

import io.usher.live.decision.BoundPolicy;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.Backend;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import java.util.List;
import java.util.random.RandomGenerator;

/** The policy of a system that declares its traffic. While servers are out, it is built again for the others. */
final class DeclaredPolicies implements PolicySource {
    private final SystemDefinition system;
    private final RandomGenerator random;
    private final BackgroundTask<Policy> build;

    private final BoundPolicy whole;
    private BoundPolicy latest;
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
        whole = BoundPolicy.of(all, policy, random);
        latest = whole;
    }

    @Override
    public Offer offer(FarmEstimate farm, long completions, double now) {
        List<ServerEstimate> estimates = farm.members(now);
        List<Backend> members = PolicySource.backends(estimates);
        boolean all = members.equals(whole.members());
        if (!all && !members.isEmpty() && !members.equals(wanted)) {
            wanted = members;
            List<Server> servers =
                    estimates.stream().map(ServerEstimate::server).toList();
            build.start(context -> PolicyRegistry.build(system.only(servers), context));
        }
        build.collect().ifPresent(policy -> latest = BoundPolicy.of(wanted, policy, random));
        BoundPolicy closest = !all && latest.covers(PolicySource.backends(farm.up())) ? latest : whole;
        return new Offer(closest, RuleCause.DECLARED, "The system declares its traffic, so its own policy decides.");
    }

    @Override
    public void stop() {
        build.stop();
    }
}
