package io.usher.precompute;

import io.usher.policy.Policy;
import io.usher.value.Workshop;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/** One policy on its way. */
public final class Build {
    private final Workshop workshop;
    private final @Nullable Policy standby;
    private final CompletableFuture<Policy> policy;

    Build(Workshop workshop, @Nullable Policy standby, CompletableFuture<Policy> policy) {
        this.standby = standby;
        this.workshop = workshop;
        this.policy = policy;
    }

    /** A rule that can decide until the build ends, if the policy has one. */
    public Optional<Policy> standby() {
        return Optional.ofNullable(standby);
    }

    /** Waits for the build to end, well or not, and tells whether it has. */
    public boolean await(Duration patience) {
        try {
            policy.get(patience.toNanos(), TimeUnit.NANOSECONDS);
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
        return workshop.progress();
    }

    public void cancel() {
        workshop.cancel();
    }
}
