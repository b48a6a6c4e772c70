package io.usher.live.job;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A job once it has an id, and nothing secret is left in it.
 *
 * @param request what may be shared with other instances. Its client is a pseudonym, and its class has no query but
 *     for the one term that tells its size.
 * @param terms the hashes of the terms of its query, which stay on the instance that was asked
 * @param network that of its client, which also stays there
 */
public record ReceivedJob(
        TrackedJob request,
        Caller caller,
        List<Long> terms,
        @Nullable String network) {
    public static ReceivedJob fromAnotherInstance(TrackedJob request, Caller caller) {
        return new ReceivedJob(request, caller, List.of(), null);
    }

    public String id() {
        return requireNonNull(request.id());
    }

    /** Without what it said of the servers that did not get it. */
    public ReceivedJob on(String server) {
        return new ReceivedJob(request.on(server), caller, terms, network);
    }
}
