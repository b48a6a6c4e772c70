package io.usher.simulation.workload;

import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.validation.InvalidInputException;
import io.usher.trace.Trace;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** A whole trace, sent to a system's servers. The seed draws the holding costs, if the system's are random. */
public record TraceWorkload(SystemDefinition system, Trace trace, long seed) implements Workload {

    public TraceWorkload {
        boolean dedicated = system.servers().stream().anyMatch(server -> server.dedicated() != null);
        if (dedicated
                || !system.classes().isEmpty()
                || system.workVariesByServer()
                || system.arrivals() instanceof ArrivalProcess.Booked) {
            throw new InvalidInputException(
                    "system",
                    "has classes, dedicated traffic, booked arrivals or sizes by server, and a trace records none of those",
                    "Take them out, or simulate the system without a trace");
        }
    }

    @Override
    public int jobs() {
        return trace.jobs();
    }

    @Override
    public int warmUp() {
        return 0;
    }

    @Override
    public double meanSize() {
        return trace.meanSize();
    }

    @Override
    public Supplier<ArrivingJob> open() {
        return new Supplier<>() {
            private final ArrivingJob arrival = new ArrivingJob(system, new SplittableRandom(seed));
            private int next;

            @Override
            public ArrivingJob get() {
                return arrival.set(trace.time(next), trace.size(next++));
            }
        };
    }
}
