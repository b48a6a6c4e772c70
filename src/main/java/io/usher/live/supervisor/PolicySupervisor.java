package io.usher.live.supervisor;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.decision.BoundPolicy;
import io.usher.live.decision.LeastConnections;
import io.usher.live.decision.Rules;
import io.usher.live.decision.WeightedLeastConnections;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.RecentJobs;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.Backend;
import io.usher.live.supervisor.PolicySource.Offer;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.BuildRequest;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import io.usher.policy.Scorer;
import io.usher.policy.rule.PlainRules;
import io.usher.value.table.BuildContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides which rule places the jobs that are not held, and says why. */
public final class PolicySupervisor {
    private final RecentJobs recent;
    private final Executor background;
    private final Consumer<String> log;
    private final RandomGenerator random;
    private SystemDefinition system;
    private List<Backend> backends;
    private PolicySource source;

    /** The fallback of a system that declares its traffic. One that learns has least-connections instead. */
    private @Nullable BoundPolicy sed;

    private RuleStatus status = new RuleStatus("", RuleCause.LEARNING, "", null);

    /**
     * @param policy built for the definition as it is
     * @param background runs builds and replays
     * @param log takes a sentence for each change of rule
     */
    public PolicySupervisor(
            SystemDefinition system,
            Policy policy,
            List<Backend> backends,
            RecentJobs recent,
            Executor background,
            Consumer<String> log,
            RandomGenerator random) {
        this.system = system;
        this.backends = backends;
        this.recent = recent;
        this.background = background;
        this.log = log;
        this.random = random;
        source = source(policy);
        sed = sed();
    }

    /** Follows a new revision. What the replays have shown stands if servers have only come or gone. */
    public void define(SystemDefinition next, Policy policy, List<Backend> nextBackends) {
        Map<String, Server> before = system.servers().stream().collect(Collectors.toMap(Server::id, server -> server));
        boolean stands = system.learn()
                && next.learn()
                && next.policy().equals(system.policy())
                && next.cost().equals(system.cost())
                && next.observe() == system.observe()
                && next.servers().stream()
                        .allMatch(server ->
                                before.getOrDefault(server.id(), server).equals(server));
        system = next;
        backends = nextBackends;
        sed = sed();
        if (!stands) {
            source.stop();
            source = source(policy);
        }
    }

    private PolicySource source(Policy policy) {
        String building = "The build of the policy for the servers that are up";
        return system.learn()
                ? new ReplayedPolicies(
                        system, recent, new BackgroundTask<>(background, log, "The replay of recent jobs"), random)
                : new DeclaredPolicies(
                        system, policy, backends, new BackgroundTask<>(background, log, building), random);
    }

    private @Nullable BoundPolicy sed() {
        BuildRequest<PolicyDefinition.Sed> request = new BuildRequest<>(
                system, new PolicyDefinition.Sed(system.policy().ties()), 0, new BuildContext());
        return system.learn() ? null : BoundPolicy.of(backends, PlainRules.shortestExpectedDelay(request), random);
    }

    /** Weights are used unless queues must be kept even, or some server's capacity is in doubt. */
    private BoundPolicy leastConnections(FarmEstimate farm) {
        // Of equally busy servers that shed load, the one with the most workers is the least likely to be full.
        ToDoubleFunction<ServerEstimate> merit = farm.shedding() ? farm::workersOf : ServerEstimate::speed;
        Scorer scorer = farm.shedding() || farm.inDoubt() || farm.anyShares()
                ? LeastConnections.on(
                        backends,
                        i -> merit.applyAsDouble(farm.servers().get(i)),
                        i -> farm.servers().get(i).fullAt())
                : WeightedLeastConnections.on(farm);
        return new BoundPolicy(
                backends,
                LeastConnections.NAME,
                new Dispatcher(scorer, system.policy().ties(), backends.size()));
    }

    public RuleStatus status() {
        return status;
    }

    /** @see PolicySource#unexplained */
    public boolean unexplained() {
        return source.unexplained();
    }

    public void stop() {
        source.stop();
    }

    /**
     * @param completions those that sizes were learned from
     * @param allHeld whether jobs are held, and no caller has lately been unable to wait
     */
    public Rules review(
            FarmEstimate farm,
            long completions,
            boolean allHeld,
            boolean overloaded,
            boolean trafficStopped,
            double now) {
        BoundPolicy fallback = sed != null ? sed : leastConnections(farm);
        Offer offer = allHeld && system.learn()
                ? new Offer(null, RuleCause.HELD, "Every recent job could wait, so none needs a policy.")
                : source.offer(farm, completions, now);
        if (!farm.anyHealthy()) {
            offer = new Offer(null, RuleCause.NO_HEALTHY_SERVER, "Every server is failing, hung or drained.");
        } else if (system.learn() && farm.shedding()) {
            offer = new Offer(
                    null,
                    RuleCause.SHEDDING,
                    "The servers turn jobs away when they are full, so their queues are kept even.");
        } else if (overloaded) {
            offer = new Offer(
                    null, RuleCause.OVERLOADED, "The servers are overloaded: work arrives faster than their capacity.");
        } else if (system.learn() && trafficStopped) {
            offer = new Offer(
                    null, RuleCause.TRAFFIC_STOPPED, "The traffic has stopped, so the estimates may be out of date.");
        }
        BoundPolicy chosen = requireNonNullElse(offer.policy(), fallback);
        RuleCause cause = offer.cause();
        RuleStatus before = status;
        status = new RuleStatus(chosen.name(), cause, offer.reason(), source.replay());
        if (!chosen.name().equals(before.name()) || cause != before.cause()) {
            log.accept(chosen.name() + " decides. " + offer.reason());
        }
        // Least-connections is one of auto's choices, and so no fallback when it is chosen on merit.
        boolean onMerit = system.policy() instanceof PolicyDefinition.Auto
                && (cause == RuleCause.NO_GAIN || cause == RuleCause.NO_QUEUES);
        return new Rules(
                chosen, fallback, cause.policyDecides() || onMerit || cause == RuleCause.HELD ? null : offer.reason());
    }
}
