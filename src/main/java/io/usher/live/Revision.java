package io.usher.live;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.estimate.ServiceTimeEstimator;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.SizeEstimate;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.JobClassName;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One revision of a tracked system, and how jobs and names read under it. It is immutable. */
final class Revision {
    final SystemDefinition system;
    final long number;
    private final ServiceTimeEstimator sizes;
    private final DecisionRequestReader reader;
    private final Map<String, Integer> positions = new HashMap<>();

    Revision(SystemDefinition system, long number, ServiceTimeEstimator sizes) {
        this.system = system;
        this.number = number;
        this.sizes = sizes;
        reader = new DecisionRequestReader(system, RequiredState.ofEach(system, false, QueueDetail.NOTHING));
        for (int i = 0; i < system.servers().size(); i++) {
            Server server = system.server(i);
            positions.put(server.id(), i);
            positions.putIfAbsent(requireNonNullElse(server.address(), server.id()), i);
        }
    }

    /** The position of the server with this id or, failing that, this address. It is -1 if there is none. */
    int position(@Nullable String name) {
        return positions.getOrDefault(name, -1);
    }

    /** Checks a job against the system, and estimates its size. */
    ArrivedJob read(TrackedJob request, Caller caller, @Nullable String instance, long number, double time) {
        String name = JobClassName.of(request.jobClass());
        SizeEstimate learned =
                system.learn() ? sizes.estimate(name, requireNonNullElse(request.size(), Double.NaN)) : null;
        // A proxy sends its route whether or not that is a class, and so does any caller of a system that learns.
        boolean anyClass = caller == Caller.PROXY || system.learn();
        Job job = job(request, anyClass ? declared(request.jobClass()) : request.jobClass(), learned);
        boolean stated = request.size() != null || request.serviceTimes() != null;
        SizeEstimate size = learned != null ? learned : SizeEstimate.declared(name, job.size(), stated);
        return new ArrivedJob(request, caller, instance, number, time, size, job.holdingCost(0), job.priority());
    }

    /**
     * A job as this revision's policies see it, whichever revision it came under. It takes memory for each server, so
     * it is made for one decision and not kept.
     */
    Job job(ArrivedJob arrived) {
        TrackedJob request = arrived.request().among(positions::containsKey);
        return job(request, declared(request.jobClass()), system.learn() ? arrived.size() : null);
    }

    private Job job(TrackedJob request, @Nullable String jobClass, @Nullable SizeEstimate learned) {
        return reader.job(
                learned == null
                        ? request.request(request.size(), jobClass)
                        : request.request(learned.known() ? learned.work() : 1, jobClass));
    }

    /** The class of this name, with or without the method before it, if the system has one. */
    private @Nullable String declared(@Nullable String name) {
        if (name == null || system.classes().isEmpty()) {
            return null;
        }
        String withoutMethod = name.substring(name.indexOf(" /") + 1);
        return reader.hasClass(name) ? name : reader.hasClass(withoutMethod) ? withoutMethod : null;
    }
}
