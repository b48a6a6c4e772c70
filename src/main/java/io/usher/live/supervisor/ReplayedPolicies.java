package io.usher.live.supervisor;

import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The policy of a system that learns. One that rests on estimates is offered only while a replay shows it ahead. */
final class ReplayedPolicies implements PolicySource {
    private final SystemDefinition system;
    private final BackendPool pool;
    private final TrafficEstimates traffic;
    private final RandomGenerator random;
    private final BackgroundTask<PolicyReplay.Result> replay;
    private final ReplaySchedule schedule = new ReplaySchedule();
    private final boolean needsProof;
    private final boolean needsQueues;
    private List<BackendState> replayed = List.of();
    private PolicyReplay.@Nullable Result latest;
    private @Nullable BoundPolicy bound;
    private Offer verdict = new Offer(null, RuleCause.LEARNING, "The first replay of recent jobs is under way.");

    ReplayedPolicies(
            SystemDefinition system,
            BackendPool pool,
            TrafficEstimates traffic,
            BackgroundTask<PolicyReplay.Result> replay,
            RandomGenerator random) {
        this.system = system;
        this.pool = pool;
        this.traffic = traffic;
        this.replay = replay;
        this.random = random;
        needsProof = restsOnEstimates(system.policy());
        needsQueues = needsProof && system.costsOnlyDelay();
    }

    private static boolean restsOnEstimates(PolicyDefinition policy) {
        return !(policy instanceof PolicyDefinition.Jsq
                || policy instanceof PolicyDefinition.Sed
                || policy instanceof PolicyDefinition.P2c
                || policy instanceof Basis.RoundRobin
                || (policy instanceof Basis.Random split && !split.optimize() && split.branches() == null));
    }

    @Override
    public Offer offer(double now) {
        if (traffic.sizes().samples() < ReplaySchedule.FIRST_JOBS) {
            return new Offer(
                    null,
                    RuleCause.LEARNING,
                    "Usher is still learning: it needs " + ReplaySchedule.FIRST_JOBS + " completions.");
        }
        List<BackendState> members = pool.members(now);
        if (needsQueues && !members.stream().allMatch(backend -> backend.queues() && !backend.contended())) {
            return new Offer(
                    null,
                    RuleCause.NO_QUEUES,
                    "Jobs have not been seen to wait for a worker on every server, so there is no queue to replay.");
        }
        if (!replay.running() && !members.isEmpty()) {
            startIfDue(members, now);
        }
        replay.collect().ifPresent(this::adopt);
        String failure = replay.failure();
        if (failure != null) {
            return new Offer(null, RuleCause.BUILD_FAILED, "The policy does not apply to the estimates: " + failure);
        }
        return bound == null || (needsProof ? bound.backends().equals(members) : bound.covers(pool.up()))
                ? verdict
                : new Offer(null, RuleCause.LEARNING, "The servers have changed since the last replay.");
    }

    private void startIfDue(List<BackendState> members, double now) {
        boolean changed = schedule.changed(members);
        ReplaySchedule.Due due = schedule.take(members, traffic.recent().count(), now);
        if (due == ReplaySchedule.Due.NOTHING) {
            return;
        }
        RecentJobs.Sample sample = traffic.recent().sample();
        if (sample.jobs().size() < ReplaySchedule.FIRST_JOBS / 2) {
            return;
        }
        List<Server> servers = members.stream().map(BackendState::measured).toList();
        if (needsProof && sample.load(servers) >= 1) {
            verdict = new Offer(
                    null,
                    RuleCause.OVERLOADED,
                    "The recent jobs hold more work than the servers can do, so a replay would show nothing.");
            return;
        }
        PolicyReplay.Candidate incumbent =
                latest == null || changed || !members.equals(replayed) || replay.failure() != null
                        ? null
                        : latest.candidate();
        replayed = members;
        replay.start(context -> {
            PolicyReplay run = new PolicyReplay(system, servers, sample, context);
            return due == ReplaySchedule.Due.CHECK && incumbent != null ? run.run(incumbent) : run.search(incumbent);
        });
    }

    private void adopt(PolicyReplay.Result result) {
        if (latest == null || !latest.candidate().equals(result.candidate())) {
            bound = BoundPolicy.of(replayed, result.candidate().policy(), random);
        }
        latest = result;
        String figures = result.gain().describe();
        if (!needsProof) {
            verdict = new Offer(
                    bound, RuleCause.DECLARED, "The system names this rule, which needs no estimates of sizes.");
        } else if (result.trusted()) {
            verdict = new Offer(bound, RuleCause.AHEAD, figures);
        } else {
            verdict = new Offer(
                    null,
                    RuleCause.NO_GAIN,
                    figures
                            + (result.gain().significant()
                                    ? " But its 99th percentile was too high."
                                    : " That is no clear gain."));
        }
    }

    @Override
    public @Nullable ReplayGain replay() {
        return latest == null ? null : latest.gain();
    }

    @Override
    public void stop() {
        replay.cancel();
    }
}
