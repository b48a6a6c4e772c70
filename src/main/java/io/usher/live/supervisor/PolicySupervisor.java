package io.usher.live.supervisor;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.backend.BackendPool;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.policy.TieBreak;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.BuildRequest;
import io.usher.policy.Policy;
import io.usher.policy.rule.PlainRules;
import io.usher.value.table.BuildContext;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Decides which rule places jobs under one revision of a system, and says why. */
public final class PolicySupervisor {
    private final SystemDefinition system;
    private final BackendPool pool;
    private final TrafficEstimates traffic;
    private final Consumer<String> log;
    private final PolicySource source;

    /** For a system that declares its traffic this is sed, and for one that learns it is weighted least-connections. */
    private final BoundPolicy fallback;

    private final BoundPolicy unweighted;
    private BoundPolicy current;
    private RuleStatus status;
    private boolean degraded;

    /**
     * @param policy built for the definition as it is
     * @param background runs builds and replays
     * @param log takes a sentence for each change of rule
     */
    public PolicySupervisor(
            SystemDefinition system,
            Policy policy,
            BackendPool pool,
            TrafficEstimates traffic,
            Executor background,
            Consumer<String> log,
            RandomGenerator random) {
        this.system = system;
        this.pool = pool;
        this.traffic = traffic;
        this.log = log;
        TieBreak ties = system.policy().ties();
        source = system.learn()
                ? new ReplayedPolicies(
                        system,
                        pool,
                        traffic,
                        new BackgroundTask<>(background, log, "The replay of recent jobs"),
                        random)
                : new DeclaredPolicies(
                        system,
                        policy,
                        pool,
                        new BackgroundTask<>(background, log, "The build of the policy for the servers that are up"),
                        random);
        fallback = system.learn()
                ? LeastConnections.bind(pool.all(), ties, true)
                : BoundPolicy.of(
                        pool.all(),
                        PlainRules.shortestExpectedDelay(
                                new BuildRequest<>(system, new PolicyDefinition.Sed(ties), 0, new BuildContext())),
                        random);
        unweighted = LeastConnections.bind(pool.all(), ties, false);
        current = fallback;
        status = new RuleStatus("", RuleCause.LEARNING, "", null);
    }

    /** The rule that decides now. */
    public BoundPolicy current() {
        return current;
    }

    /** A rule that can choose any of the system's servers, and needs no model. */
    public BoundPolicy fallback() {
        return fallback;
    }

    public RuleStatus status() {
        return status;
    }

    /** Why a fallback rule decides, or null if the system has the rule that it asked for. */
    public @Nullable String degraded() {
        return degraded ? status.reason() : null;
    }

    public void stop() {
        source.stop();
    }

    /** @param held the jobs that have arrived and have no server yet */
    public void review(double now, int held) {
        int present = held
                + pool.all().stream()
                        .mapToInt(backend -> backend.queue().count())
                        .sum();
        boolean overloaded = traffic.load().overloaded(now, pool.capacity(), pool.workers(), present);
        PolicySource.Offer offer = source.offer(now);
        if (pool.up().stream().noneMatch(backend -> backend.health().status().available())) {
            use(fallback, RuleCause.NO_HEALTHY_SERVER, "Every server is failing, hung or drained.");
        } else if (system.learn() && traffic.shedding().shedding()) {
            use(
                    unweighted,
                    RuleCause.SHEDDING,
                    "The servers turn jobs away when they are full, so their queues are kept even.");
        } else if (overloaded) {
            use(fallback, RuleCause.OVERLOADED, "The servers are overloaded: work arrives faster than their capacity.");
        } else if (system.learn() && traffic.load().stopped(now)) {
            use(fallback, RuleCause.TRAFFIC_STOPPED, "The traffic has stopped, so the estimates may be out of date.");
        } else {
            use(requireNonNullElse(offer.policy(), fallback), offer.cause(), offer.reason());
        }
    }

    private void use(BoundPolicy chosen, RuleCause cause, String reason) {
        if (!chosen.equals(current)) {
            chosen.resumeAfter(current);
        }
        if (!chosen.name().equals(status.name()) || cause != status.cause()) {
            log.accept(chosen.name() + " decides. " + reason);
        }
        current = chosen;
        status = new RuleStatus(chosen.name(), cause, reason, source.replay());
        // Least-connections is one of auto's choices, and so no fallback when it is chosen on merit.
        boolean onMerit = system.policy() instanceof PolicyDefinition.Auto
                && (cause == RuleCause.NO_GAIN || cause == RuleCause.NO_QUEUES);
        degraded = !cause.policyDecides() && !onMerit;
    }
}
