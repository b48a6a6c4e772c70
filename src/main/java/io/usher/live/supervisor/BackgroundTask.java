package io.usher.live.supervisor;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.value.table.BuildContext;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Work off the request path, one piece at a time. Its owner starts it, and collects its result in a later review.
 */
final class BackgroundTask<T> {
    private final Executor executor;
    private final Consumer<String> log;
    private final String subject;
    private @Nullable CompletableFuture<T> running;
    private BuildContext context = new BuildContext();
    private @Nullable String failure;
    private boolean stopped;

    /** @param subject what the work is, to begin a sentence in the log */
    BackgroundTask(Executor executor, Consumer<String> log, String subject) {
        this.executor = executor;
        this.log = log;
        this.subject = subject;
    }

    /** Starts the work, in place of any that is under way. */
    void start(Function<BuildContext, T> work) {
        context.progress().cancel();
        BuildContext own = new BuildContext();
        context = own;
        running = stopped ? null : CompletableFuture.supplyAsync(() -> work.apply(own), executor);
    }

    /** Cancels the work, and starts no more. */
    void stop() {
        stopped = true;
        context.progress().cancel();
        running = null;
    }

    boolean running() {
        return running != null;
    }

    /** Why the last work that ended gave no result, or null if it gave one. */
    @Nullable
    String failure() {
        return failure;
    }

    /** The result of work that has just ended well. A failure is logged, unless it repeats the last one. */
    Optional<T> collect() {
        CompletableFuture<T> ended = running;
        if (ended == null || !ended.isDone()) {
            return Optional.empty();
        }
        running = null;
        try {
            T result = ended.join();
            failure = null;
            return Optional.of(result);
        } catch (CompletionException failed) {
            Throwable cause = requireNonNullElse(failed.getCause(), failed);
            String why = cause instanceof InvalidInputException ? String.valueOf(cause.getMessage()) : cause + ".";
            if (failure == null || !withoutFigures(why).equals(withoutFigures(failure))) {
                log.accept(subject + " failed: " + MessageText.printable(why));
            }
            failure = why;
            return Optional.empty();
        }
    }

    /** The figures in a message move with the estimates, while its cause stays the same. */
    private static String withoutFigures(String message) {
        return message.replaceAll("[\\d.]+", "");
    }
}
