package io.usher.policy;

import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;

/** A handle on a policy that is being built, perhaps on another thread. */
public final class PolicyBuildHandle {
    private final BuildContext context;
    private final CompletableFuture<Policy> policy;

    /** Starts the work, which reports to this context and can be cancelled through it. */
    public PolicyBuildHandle(Supplier<Policy> work, BuildContext context, Executor executor) {
        this.context = context;
        policy = CompletableFuture.supplyAsync(work, executor);
    }

    /** Waits for the build to end, well or not, and tells whether it has. */
    public boolean await(Duration timeout) {
        try {
            policy.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (ExecutionException | CancellationException failed) {
            return true;
        } catch (TimeoutException stillRunning) {
            return false;
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    /** The policy of a build that has ended, or the reason why there is none. */
    public Policy result() {
        try {
            return policy.join();
        } catch (CompletionException failure) {
            throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
        }
    }

    /** Runs the action when the build ends, or now if it has. */
    @SuppressWarnings("FutureReturnValueIgnored") // The action reads the outcome from the build.
    public void whenEnded(Runnable action) {
        policy.whenComplete((result, failure) -> action.run());
    }

    /** From 0 to 1. */
    public double progress() {
        return context.progress().done();
    }

    public void cancel() {
        context.progress().cancel();
    }

    /** The bytes of each table that a build which has ended took for its policy. */
    public Map<TableSpec<?>, Long> tableBytes() {
        return context.tableBytes();
    }
}
