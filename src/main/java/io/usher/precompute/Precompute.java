package io.usher.precompute;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.usher.model.InvalidInputException;
import io.usher.model.PolicyDefinition;
import io.usher.model.SystemDefinition;
import io.usher.policy.Policies;
import io.usher.policy.Policy;
import io.usher.simulation.fit.Auto;
import io.usher.value.Workshop;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Builds policies on a few threads of its own, so that no request thread ever solves anything. */
public final class Precompute implements AutoCloseable {
    private final TableCache tables;
    private final Timer buildTime;
    private final ExecutorService threads;

    public Precompute(ExecutorService threads, long cacheBytes, MeterRegistry meters) {
        this.threads = threads;
        this.tables = new TableCache(cacheBytes, meters);
        this.buildTime = Timer.builder("usher.precompute")
                .description("Time to build a policy and its tables")
                .register(meters);
    }

    /** More threads than a small machine has cores, so that a quick build need not wait for slow ones. */
    public static ExecutorService threads() {
        return Executors.newFixedThreadPool(Math.max(4, Runtime.getRuntime().availableProcessors()), task -> {
            Thread thread = new Thread(task, "precompute");
            thread.setDaemon(true);
            return thread;
        });
    }

    public Build start(SystemDefinition system) {
        Workshop workshop = new Workshop(tables);
        return new Build(workshop, standby(system), submit(system, workshop));
    }

    /** A build as a future, which ends the build when it is cancelled. */
    @SuppressWarnings("FutureReturnValueIgnored") // Cancelling cannot fail.
    public CompletableFuture<Policy> future(SystemDefinition system) {
        Workshop workshop = new Workshop(tables);
        CompletableFuture<Policy> policy = submit(system, workshop);
        policy.whenComplete((result, failure) -> workshop.cancel());
        return policy;
    }

    private CompletableFuture<Policy> submit(SystemDefinition system, Workshop workshop) {
        Supplier<Policy> build = () -> {
            try {
                return Auto.build(system, workshop);
            } catch (OutOfMemoryError full) {
                throw new InvalidInputException(
                        "policy",
                        "needs more memory than is free",
                        "Use a simpler policy, or give Java more with -Xmx");
            }
        };
        return CompletableFuture.supplyAsync(buildTime.wrap(build), threads);
    }

    private static @Nullable Policy standby(SystemDefinition system) {
        try {
            return system.policy() instanceof PolicyDefinition.Auto
                    ? Policies.standby(system, new Workshop()).asFallback("auto is still choosing a policy.")
                    : null;
        } catch (InvalidInputException unusable) {
            // The build fails in the same way, and reports it.
            return null;
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
