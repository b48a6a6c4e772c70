package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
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

    /** Frees the bytes of a part that goes nowhere. */
    default void discard() {}

    /**
     * The start of a request.
     *
     * @param target its path and query
     * @param length that of its body, or -1 if it states none
     * @param client its address or key, or null if nothing tells
     */
    record Request(
            String method,
            String target,
            long length,
            @Nullable String client,
            Replies replies) implements Part {}

    /** How a request is answered. */
    interface Replies {
        /** @param mayKeep tells whether the relay can take another request on the client's connection */
        ChannelHandler reader(BooleanSupplier mayKeep);

        /** A whole reply of the relay's own, after which it closes the connection. */
        byte[] own(OwnReply reply);

        /** Whether the client is a proxy, which has its own way to answer for an upstream that fails. */
        boolean toProxy();
    }

    /** Bytes to send on as they are. */
    record Data(ByteBuf bytes) implements Part {
        @Override
        public void discard() {
            bytes.release();
        }
    }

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
