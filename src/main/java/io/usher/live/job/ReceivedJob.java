package io.usher.live.job;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A job once it has an id, and nothing secret is left in it.
 *
 * @param request what may be shared with other instances. Its client is a pseudonym, and the words of its class are
 *     hashes, unless the system declares that class.
 * @param terms the hashes of the terms of its query, which stay on the instance that was asked
 * @param words those of its class, which also stay there
 * @param network that of its client, which also stays there
 */
public record ReceivedJob(
        TrackedJob request,
        Caller caller,
        List<Long> terms,
        List<NameWords.Word> words,
        @Nullable String network) {
    public static ReceivedJob fromAnotherInstance(TrackedJob request, Caller caller) {
        return new ReceivedJob(request, caller, List.of(), List.of(), null);
    }

    public String id() {
        return requireNonNull(request.id());
    }

    /**
     * Whether nothing tells its client from others. A tunnel or a proxy may give all of them this machine's address.
     */
    public boolean unnamed() {
        return request.client() == null || "127.0.0.0/24".equals(network) || "::/48".equals(network);
    }

    /** Without what it said of the servers that did not get it. */
    public ReceivedJob on(String server) {
        return new ReceivedJob(request.on(server), caller, terms, words, network);
    }
}
