package io.usher.live.supervisor;

import io.usher.live.decision.BoundPolicy;
import io.usher.live.estimate.FarmEstimate;
import io.usher.live.estimate.RecentJobs;
import io.usher.live.estimate.ServerEstimate;
import io.usher.live.ledger.Backend;
import io.usher.model.policy.Basis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The policy of a system that learns. One that rests on estimates is offered only while a replay shows it ahead. */
final class ReplayedPolicies implements PolicySource {
    private final SystemDefinition system;
    private final RecentJobs recent;
    private final RandomGenerator random;
    private final BackgroundTask<PolicyReplay.Result> replay;
    private final ReplaySchedule schedule = new ReplaySchedule();
    private final boolean needsProof;
    private final boolean needsQueues;
    private List<Backend> replayed = List.of();
    private PolicyReplay.@Nullable Result latest;
    private @Nullable BoundPolicy bound;
    private Offer verdict = new Offer(null, RuleCause.LEARNING, "The first replay of recent jobs is under way.");

    ReplayedPolicies(
            SystemDefinition system,
            RecentJobs recent,
            BackgroundTask<PolicyReplay.Result> replay,
            RandomGenerator random) {
        this.system = system;
        this.recent = recent;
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
    public Offer offer(FarmEstimate farm, long completions, double now) {
        if (completions < ReplaySchedule.FIRST_JOBS) {
            return new Offer(
                    null,
                    RuleCause.LEARNING,
                    "Usher is still learning: it needs " + ReplaySchedule.FIRST_JOBS + " completions.");
        }
        if (needsQueues && farm.bypassed()) {
            return new Offer(null, RuleCause.NO_GAIN, "Many requests go past Usher, so a replay would leave them out.");
        }
        List<ServerEstimate> members = farm.members(now);
        if (needsQueues && !members.stream().allMatch(ServerEstimate::replayable)) {
            return new Offer(
                    null,
                    RuleCause.NO_QUEUES,
                    "Not every server has been seen to be a plain queue for its workers, so there is none to replay.");
        }
        if (!replay.running() && !members.isEmpty()) {
            startIfDue(members, now);
        }
        replay.collect().ifPresent(this::adopt);
        String failure = replay.failure();
        if (failure != null) {
            return new Offer(null, RuleCause.BUILD_FAILED, "The policy does not apply to the estimates: " + failure);
        }
        return bound == null || applies(bound, farm, members)
                ? verdict
                : new Offer(null, RuleCause.LEARNING, "The servers have changed since the last replay.");
    }

    /** A policy that needs no proof may go on with a server that is out, but not with one that has left the system. */
    private boolean applies(BoundPolicy policy, FarmEstimate farm, List<ServerEstimate> members) {
        return needsProof
                ? policy.members().equals(PolicySource.backends(members))
                : policy.covers(PolicySource.backends(farm.up()))
                        && Set.copyOf(PolicySource.backends(farm.servers())).containsAll(policy.members());
    }

    private void startIfDue(List<ServerEstimate> members, double now) {
        boolean changed = schedule.changed(members);
        ReplaySchedule.Due due = schedule.take(members, recent.count(), now);
        if (due == ReplaySchedule.Due.NOTHING) {
            return;
        }
        RecentJobs.Sample sample = recent.sample();
        if (sample.jobs().size() < ReplaySchedule.FIRST_JOBS / 2) {
            return;
        }
        List<Server> servers = members.stream().map(ServerEstimate::measured).toList();
        if (needsProof && sample.load(servers) >= 1) {
            verdict = new Offer(
                    null,
                    RuleCause.OVERLOADED,
                    "The recent jobs hold more work than the servers can do, so a replay would show nothing.");
            return;
        }
        PolicyReplay.Candidate incumbent = latest == null
                        || changed
                        || !PolicySource.backends(members).equals(replayed)
                        || replay.failure() != null
                ? null
                : latest.candidate();
        replayed = PolicySource.backends(members);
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
        } else if (result.unexplained()) {
            verdict = new Offer(null, RuleCause.NO_GAIN, "Recent jobs took longer than a replay of them can explain.");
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
    public boolean unexplained() {
        return latest != null && latest.unexplained();
    }

    @Override
    public void stop() {
        replay.stop();
    }
}
