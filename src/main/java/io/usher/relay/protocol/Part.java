package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What a protocol's reader makes of the bytes on a connection. A request is a {@link Request}, its {@link Data} and
 * a {@link RequestEnd}. A reply is its data, a {@link Status} somewhere in it, and a {@link ReplyEnd}. A reader gives
 * nothing more after {@link Malformed}.
 */
public sealed interface Part {
    /** The most bytes in the head of a request or a reply. That is twice what nginx takes of a client by default. */
    int LONGEST_HEAD = 64 << 10;

    /** The most lines in a head. Each takes many times its length in memory, and some work grows with their square. */
    int MOST_LINES = 1000;

    /**
     * The start of a request.
     *
     * @param target its path and query
     * @param length that of its body, or -1 if it states none
     * @param client its address or key, or null if nothing tells
     * @param bare whether nothing follows its head, neither a body nor an upgraded connection
     */
    record Request(
            String method,
            String target,
            long length,
            @Nullable String client,
            boolean bare,
            Replies replies) implements Part {
        /** Whether it changes nothing, so that it does no harm if a server gets it twice. */
        public boolean repeatable() {
            return bare && (method.equals("GET") || method.equals("HEAD") || method.equals("OPTIONS"));
        }
    }

    /** How a request is answered. */
    interface Replies {
        /** @param mayKeep tells whether the relay can take another request on the client's connection */
        PartReader reader(BooleanSupplier mayKeep);

        /** A whole reply of the relay's own, after which it closes the connection. */
        byte[] own(OwnReply reply);

        /** Whether the client is a proxy, which has its own way to answer for an upstream that fails. */
        boolean toProxy();
    }

    /** Bytes to send on as they are. */
    record Data(ByteBuf bytes) implements Part {}

    /** The relay's own answer to a client's question about the connection. */
    record Answer(ByteBuf bytes) implements Part {}

    /** Data after this belongs to the connection that the request has asked to upgrade. */
    record RequestEnd() implements Part {}

    record Status(int code) implements Part {}

    /** Says which of the two connections can take another request. */
    record ReplyEnd(boolean keepClient, boolean keepServer) implements Part {}

    /** @param reply what a client is told, if anything */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    record Malformed(String reason, byte[] reply) implements Part {
        Malformed(String reason) {
            this(reason, new byte[0]);
        }
    }
}
