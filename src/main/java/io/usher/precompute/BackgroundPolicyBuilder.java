package io.usher.precompute;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.Policy;
import io.usher.policy.PolicyBuildHandle;
import io.usher.registry.PolicyRegistry;
import io.usher.value.table.BuildContext;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Supplier;

/** Builds policies on a few threads of its own, so that no request thread ever solves anything. */
public final class BackgroundPolicyBuilder implements AutoCloseable {
    private final TableCache tables;
    private final Timer buildTime;
    private final ExecutorService threads;

    public BackgroundPolicyBuilder(ExecutorService threads, long cacheBytes, MeterRegistry meters) {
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

    public PolicyBuildHandle start(SystemDefinition system) {
        BuildContext context = new BuildContext(tables);
        Supplier<Policy> build = () -> {
            try {
                return PolicyRegistry.build(system, context);
            } catch (OutOfMemoryError full) {
                throw new InvalidInputException(
                        "policy",
                        "needs more memory than is free",
                        "Use a simpler policy, or give Java more with -Xmx");
            }
        };
        return new PolicyBuildHandle(buildTime.wrap(build), context, threads);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
