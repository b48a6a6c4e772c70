package io.usher.live;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.backend.ArrivedJob;
import io.usher.live.backend.BackendPool;
import io.usher.live.estimate.SizeEstimate;
import io.usher.live.job.Caller;
import io.usher.live.job.JobOrigin;
import io.usher.live.job.TrackedJob;
import io.usher.live.supervisor.TrafficEstimates;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.JobClassName;
import org.jspecify.annotations.Nullable;

/** Checks a tracked job against its system, estimates its size, and notes its arrival. */
final class TrackedJobReader {
    private final SystemDefinition system;
    private final DecisionRequestReader reader;
    private final TrafficEstimates traffic;
    private final BackendPool pool;

    TrackedJobReader(SystemDefinition system, TrafficEstimates traffic, BackendPool pool) {
        this.system = system;
        this.traffic = traffic;
        this.pool = pool;
        reader = new DecisionRequestReader(system, RequiredState.ofEach(system, false, QueueDetail.NOTHING));
    }

    ArrivedJob read(String id, JobOrigin origin, double now) {
        TrackedJob request = origin.request();
        boolean proxied = origin.caller() == Caller.PROXY;
        String name = JobClassName.of(request.jobClass());
        String declaredClass = proxied || system.learn() ? declared(request.jobClass()) : request.jobClass();
        SizeEstimate size;
        Job job;
        if (system.learn()) {
            size = traffic.sizes().estimate(name, requireNonNullElse(request.size(), Double.NaN));
            job = reader.job(request.request(size.known() ? size.work() : 1, declaredClass));
        } else {
            job = reader.job(request.request(request.size(), declaredClass));
            size = SizeEstimate.declared(name, job.size(), request.size() != null || request.serviceTimes() != null);
        }
        return new ArrivedJob(id, now, job, size, origin, -1);
    }

    /** The class of this name, with or without the method before it, if the system has one. */
    private @Nullable String declared(@Nullable String name) {
        if (name == null || system.classes().isEmpty()) {
            return null;
        }
        String withoutMethod = name.substring(name.indexOf(" /") + 1);
        return reader.hasClass(name) ? name : reader.hasClass(withoutMethod) ? withoutMethod : null;
    }

    /** Counts the job among the arrivals. A job that is read twice is noted once. */
    ArrivedJob note(ArrivedJob arrived) {
        Job job = arrived.job();
        SizeEstimate size = arrived.size();
        double now = arrived.time();
        double work = size.idle() ? Double.NaN : size.work();
        if (!size.idle()) {
            traffic.load().arrived(now, work, pool.capacity(), pool.workers());
        }
        return arrived.withSample(traffic.recent().add(now, work, size.noise(), job.holdingCost(0), job.priority()));
    }
}
