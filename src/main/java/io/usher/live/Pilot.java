package io.usher.live;

import io.usher.model.policy.PolicyDefinition;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Policy;
import io.usher.policy.PolicyBuildHandle;
import io.usher.policy.rule.PlainRules;
import io.usher.registry.PolicyRegistry;
import java.util.List;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Keeps a policy that fits the servers that are up and the estimates, and says when a plain rule must decide. */
final class Pilot {
    /** The shares of completions that come out of turn at which the servers count as unordered, and no longer do. */
    private static final double UNORDERED = 0.1;

    private static final double ORDERED = 0.02;

    private final Roster roster;
    private final Demand demand;
    private final Modeller modeller;
    private final Plans plans;
    private final RandomGenerator random;
    private SystemDefinition system;
    private Plan leastConnections;
    private Plan standby;
    private Plan plan;
    private @Nullable String degraded;
    private double outOfTurn;
    private boolean unordered;

    Pilot(
            SystemDefinition system,
            Roster roster,
            Demand demand,
            Learner learner,
            Function<SystemDefinition, PolicyBuildHandle> builder,
            RandomGenerator random) {
        this.system = system;
        this.roster = roster;
        this.demand = demand;
        this.random = random;
        modeller = new Modeller(learner, demand);
        plans = new Plans(builder, random);
        leastConnections = Plan.leastConnections(List.of(), system.policy().ties());
        standby = leastConnections;
        plan = leastConnections;
    }

    /** @param policy built for the definition as it is */
    void define(SystemDefinition changed, Policy policy) {
        system = changed;
        plans.clear();
        leastConnections = Plan.leastConnections(roster.lanes(), system.policy().ties());
        boolean bySize = PlainRules.standby(system) instanceof PolicyDefinition.Lwl
                && system.servers().stream().allMatch(server -> server.workers() == 1);
        standby = bySize ? Plan.of(roster.lanes(), PolicyRegistry.standby(system), random) : leastConnections;
        if (!system.learn()) {
            plans.add(roster.lanes(), policy);
        }
    }

    void stop() {
        plans.clear();
    }

    Plan plan() {
        return plan;
    }

    Plan leastConnections() {
        return leastConnections;
    }

    @Nullable
    String degraded() {
        return degraded;
    }

    boolean unordered() {
        return unordered;
    }

    /** Hears of a job that its server finished, and whether a clearly later one had ended before it. */
    void finished(boolean overtaken) {
        outOfTurn += ((overtaken ? 1 : 0) - outOfTurn) / 200;
    }

    void review(double now, int inFlight) {
        List<Lane> up = roster.up();
        unordered = system.learn() && outOfTurn > (unordered ? ORDERED : UNORDERED);
        roster.lanes().forEach(lane -> lane.unordered = unordered);
        boolean overloaded = demand.overloaded(now, roster.capacity(), roster.workers(), inFlight);
        boolean stopped = system.learn() && demand.stopped(now);
        if (!up.isEmpty() && !unordered && !stopped) {
            refresh(roster.members(now), now);
        }
        plans.collect();
        Plan best = plans.best(up).orElse(null);
        if (up.stream().noneMatch(lane -> lane.health.condition().available())) {
            use(leastConnections, "Every server is failing, hung or drained.");
        } else if (unordered) {
            use(
                    leastConnections,
                    "The servers run more jobs at once than their workers says. Set workers, or the discipline ps.");
        } else if (overloaded) {
            use(leastConnections, "The servers are overloaded: work arrives faster than their capacity.");
        } else if (stopped) {
            use(leastConnections, "The traffic has stopped, so the estimates may be out of date.");
        } else if (best != null) {
            use(best, null);
        } else if (system.learn() && !modeller.ready()) {
            use(leastConnections, "Usher is still learning: it needs " + Modeller.FIRST_SAMPLES + " completions.");
        } else {
            use(
                    standby,
                    plans.building()
                            ? "The policy for the estimates is being built."
                            : "The policy does not apply to the estimates: " + plans.refusal());
        }
    }

    private void refresh(List<Lane> up, double now) {
        if (!system.learn()) {
            if (!plans.covers(up)) {
                plans.request(
                        up, () -> system.only(up.stream().map(Lane::server).toList()), false);
            }
        } else if (modeller.ready()) {
            boolean moved = !plans.building() && modeller.moved(up, now);
            if (moved || !plans.covers(up)) {
                plans.request(up, () -> modeller.model(system, up, now), moved);
            }
        }
    }

    private void use(Plan chosen, @Nullable String why) {
        if (!chosen.equals(plan) && plan.dispatcher().previous() >= 0) {
            chosen.dispatcher()
                    .resumeAfter(chosen.lanes()
                            .indexOf(plan.lanes().get(plan.dispatcher().previous())));
        }
        plan = chosen;
        degraded = why;
    }
}
