package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.Queue;
import java.util.function.Supplier;

/**
 * Turns the bytes of one connection into {@link Part}s, a few at a time and only when it is asked to. It reads no
 * further than its first fault. Its buffers are on the heap, so none has to be released.
 */
public abstract class PartReader {
    private boolean refused;

    /** Takes what it can of these bytes, and adds the next parts if enough have come for any. */
    public final void read(ByteBuf in, Queue<Part> parts) {
        try {
            if (!refused) {
                decode(in, parts);
            }
        } catch (CorruptedFrameException fault) {
            refuse(new Part.Malformed(String.valueOf(fault.getMessage())), parts);
        }
        if (refused) {
            in.skipBytes(in.readableBytes());
        }
    }

    /** Whether the reply that it has read so far is whole if the server now closes. */
    public final boolean wholeAtClose() {
        return !refused && endsAtClose();
    }

    /** The bytes of heap that it keeps, beyond a few hundred. */
    public long kept() {
        return 0;
    }

    /** Whether these bytes, which it has not been given yet, say that the client no longer wants its reply. */
    public boolean aborts(Supplier<ByteBuf> unread) {
        return false;
    }

    abstract void decode(ByteBuf in, Queue<Part> parts);

    boolean endsAtClose() {
        return false;
    }

    final boolean refused() {
        return refused;
    }

    final void refuse(Part.Malformed fault, Queue<Part> parts) {
        refused = true;
        parts.add(fault);
    }

    /** Ends the reading with this reason, unless the condition holds. */
    static void require(boolean condition, String reason) {
        if (!condition) {
            throw new CorruptedFrameException(reason);
        }
    }
}
