package io.usher.live;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.backend.BackendState;
import io.usher.live.health.BackendStatus;
import io.usher.live.supervisor.BoundPolicy;
import io.usher.live.supervisor.PolicySupervisor;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.state.Job;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.policy.Decision;
import io.usher.policy.FallbackNotice;
import org.jspecify.annotations.Nullable;

/** Works out which servers are open to a job, and lets the rule of the moment choose among them. */
final class ServerPicker {
    /** With learn, an idle server that has been passed over this many times per server gets a job, to be measured. */
    private static final int NEGLECT = 50;

    /** Only a job of at most this many mean sizes is sent to be measured, since the server may be slow. */
    private static final double LARGEST_MEASURING_JOB = 1.5;

    /** Where completions get lost, so may those of a probe, but hardly of this many. */
    private static final int PROBES_WITH_LOSSES = 2;

    private final SystemDefinition system;
    private final BackendPool pool;
    private final PolicySupervisor supervisor;
    private final TrafficEstimates traffic;

    /** A decision, and the name of the rule that made it. */
    record Pick(String rule, Decision decision) {}

    ServerPicker(SystemDefinition system, BackendPool pool, PolicySupervisor supervisor, TrafficEstimates traffic) {
        this.system = system;
        this.pool = pool;
        this.supervisor = supervisor;
        this.traffic = traffic;
    }

    /**
     * @param number the job's place in the order of admission
     * @param explained whether every action and its cost is wanted
     */
    Pick pick(ArrivedJob arrived, long number, double now, boolean explained) {
        Job job = arrived.job();
        boolean[] open = new boolean[pool.all().size()];
        int fewest = fewestJobs(job);
        BackendState probed = probed(arrived, number, fewest, now);
        BoundPolicy rule = supervisor.fallback();
        String degraded = supervisor.degraded();
        if (probed != null) {
            open[probed.index()] = true;
            degraded = "This job is a probe of "
                    + MessageText.quote(probed.server().id()) + ".";
        } else if (openHealthy(job, fewest, now, open)) {
            rule = supervisor.current();
        } else {
            pool.all()
                    .forEach(backend -> open[backend.index()] =
                            job.eligible(backend.index()) && backend.health().status() != BackendStatus.DRAINED);
            degraded = "No server that the job may take is up.";
        }
        Decision decision = rule.decide(job, open, explained);
        return new Pick(
                rule.name(),
                degraded == null
                        ? decision
                        : new Decision(
                                decision.actions(), decision.sequence(), new FallbackNotice(rule.name(), degraded)));
    }

    /** Whether the job is wanted as a probe of an idle server, or of one that is out. */
    boolean needsProbe(ArrivedJob arrived, long number, double now) {
        BackendState probed = probed(arrived, number, fewestJobs(arrived.job()), now);
        return probed != null
                && (probed.queue().count() == 0 || !probed.health().status().available());
    }

    /** The fewest jobs on any server that is fully up and that the job may take. */
    private int fewestJobs(Job job) {
        int fewest = Integer.MAX_VALUE;
        for (int i = 0; i < pool.all().size(); i++) {
            BackendState backend = pool.all().get(i);
            if (backend.health().status() == BackendStatus.UP && job.eligible(i)) {
                fewest = Math.min(fewest, backend.queue().count());
            }
        }
        return fewest;
    }

    /**
     * A server that should get this job whatever the policy says, to show whether it has recovered, how fast it is, or
     * whether its overdue job still keeps a worker. A probe of a server that hangs may cost a whole timeout. So one
     * that has jobs is probed only once, and only when least-connections would choose it, unless completions are known
     * to get lost.
     */
    private @Nullable BackendState probed(ArrivedJob arrived, long number, int fewest, double now) {
        if (arrived.size().idle()) {
            return null;
        }
        boolean measuring = system.learn()
                && arrived.size().work()
                        <= LARGEST_MEASURING_JOB * traffic.sizes().meanSize();
        for (int i = 0; i < pool.all().size(); i++) {
            BackendState backend = pool.all().get(i);
            int count = backend.queue().count();
            boolean neglected = measuring
                    && count == 0
                    && number - backend.lastTaken()
                            > (long) NEGLECT * pool.all().size()
                    && backend.health().status() == BackendStatus.UP;
            boolean due = backend.health().probeDue(now)
                    && (count == 0
                            || (pool.losesCompletions()
                                    ? backend.health().probes() < PROBES_WITH_LOSSES
                                    : count <= fewest && backend.health().probes() == 0));
            boolean doubtful = system.learn()
                    && backend.stalled()
                    && count <= Math.min(fewest, backend.workers())
                    && backend.health().status() == BackendStatus.UP;
            if ((neglected || due || doubtful) && arrived.job().eligible(i)) {
                return backend;
            }
        }
        return null;
    }

    /**
     * Marks the healthy servers that the job may take, and tells whether there is one. Two limits keep to what
     * least-connections would do. A server that ramps up is open whenever it has the fewest jobs, so that it never
     * idles while others queue. One whose workers are all overdue is open only then, since its backlog is a guess.
     */
    private boolean openHealthy(Job job, int fewest, double now, boolean[] open) {
        boolean any = false;
        for (int i = 0; i < open.length; i++) {
            BackendState backend = pool.all().get(i);
            int count = backend.queue().count();
            boolean offered = backend.health().offer(now, backend.capacity() / pool.capacity())
                    || (backend.health().status() == BackendStatus.RAMPING && count < fewest);
            boolean stalled = system.learn() && count > fewest && backend.stalled();
            open[i] = offered && !stalled && job.eligible(i);
            any |= open[i];
        }
        return any;
    }
}
