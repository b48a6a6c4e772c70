package io.usher.catalog;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import io.usher.model.request.BookedJobsRequest;
import io.usher.model.request.DecisionInput;
import io.usher.model.request.DecisionRequest;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.BookedJobAllocator;
import io.usher.policy.Decision;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;

/** One revision of a system, answering decisions. Safe to share. */
public final class ServingSystem {
    private final SystemRevision revision;
    private final SystemDefinition definition;
    private final Policy policy;
    private final DecisionRequestReader reader;
    private final Dispatcher dispatcher;
    private final Timer timer;
    private final Map<String, Counter> counters;

    ServingSystem(
            SystemRevision revision,
            SystemDefinition definition,
            Policy policy,
            RandomGenerator random,
            DecisionMetrics meters) {
        this.revision = revision;
        this.definition = definition;
        this.policy = policy;
        reader = new DecisionRequestReader(definition, policy.needs());
        dispatcher = policy.dispatcherForReadings(definition, random);
        timer = meters.timer();
        counters = meters.counters(definition.servers());
    }

    public Decision decide(DecisionRequest request) {
        long start = System.nanoTime();
        DecisionInput input = reader.read(request);
        Decision decision;
        synchronized (dispatcher) {
            decision = dispatcher.decide(input.job(), input.queues());
        }
        record(definition().server(decision.server()).id(), start);
        return decision;
    }

    /** Counts a decision that began at this {@link System#nanoTime}. */
    void record(String server, long start) {
        timer.record(System.nanoTime() - start, TimeUnit.NANOSECONDS);
        Counter counter = counters.get(server);
        if (counter != null) {
            counter.increment();
        }
    }

    public BookedJobAllocator.Spread reschedule(BookedJobsRequest request) {
        BookedJobAllocator rescheduler = policy.rescheduler();
        if (rescheduler == null) {
            throw new InvalidInputException(
                    definition().arrivals() instanceof ArrivalProcess.Booked ? "policy" : "arrivals.type",
                    "rescheduling needs booked arrivals, under fpi on round-robin",
                    "Change the system, or ask for a decision");
        }
        DecisionInput input = reader.read(new DecisionRequest(null, request.servers()));
        return rescheduler.spread(input.job(), input.queues());
    }

    public long revision() {
        return revision.revision();
    }

    /** With the servers that have been discovered. */
    public SystemDefinition definition() {
        return definition;
    }

    /** The revision as it was given. */
    SystemRevision declared() {
        return revision;
    }

    public Policy policy() {
        return policy;
    }
}
