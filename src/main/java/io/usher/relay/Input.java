package io.usher.relay;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.usher.relay.protocol.Part;
import io.usher.relay.protocol.PartReader;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What has been read from a socket and not yet passed on. It stays in bytes until its parts are asked for. */
final class Input {
    /** A buffer takes about this much memory beside its bytes. */
    private static final int BLOCK_BYTES = 128;

    final PartReader reader;
    private final Queue<Part> parts = new ArrayDeque<>(4);

    /** The bytes that the reader comes to next. */
    private ByteBuf next = Unpooled.EMPTY_BUFFER;

    private final Queue<ByteBuf> later = new ArrayDeque<>(0);
    private long laterBytes;

    Input(PartReader reader) {
        this.reader = reader;
    }

    void add(ByteBuf bytes) {
        if (!next.isReadable() && later.isEmpty()) {
            next = bytes;
        } else {
            laterBytes += bytes.readableBytes();
            later.add(bytes.isWritable() ? copy(bytes) : bytes);
        }
    }

    /** The next part, or null if more must come first. */
    @Nullable
    Part poll() {
        while (parts.isEmpty()) {
            int before = next.readableBytes();
            if (before > 0) {
                reader.read(next, parts);
            }
            if (parts.isEmpty() && next.readableBytes() == before) {
                ByteBuf more = later.poll();
                if (more == null) {
                    break;
                }
                laterBytes -= more.readableBytes();
                next = before == 0 ? more : trimmed(next).writeBytes(more);
            }
        }
        return parts.poll();
    }

    /** Lets go of the room that the bytes which are left do not need. */
    void trim() {
        next = next.isReadable() ? trimmed(next) : Unpooled.EMPTY_BUFFER;
    }

    private static ByteBuf trimmed(ByteBuf bytes) {
        return bytes.capacity() > 2 * bytes.readableBytes() ? copy(bytes) : bytes;
    }

    private static ByteBuf copy(ByteBuf bytes) {
        return Unpooled.buffer(bytes.readableBytes()).writeBytes(bytes);
    }

    /** The bytes that the reader has not taken yet. */
    long unread() {
        return next.readableBytes() + laterBytes;
    }

    boolean aborted() {
        return reader.aborts(() -> later.isEmpty()
                ? next
                : Unpooled.wrappedUnmodifiableBuffer(Stream.concat(Stream.of(next), later.stream())
                        .map(ByteBuf::slice)
                        .toArray(ByteBuf[]::new)));
    }

    /** In bytes of heap, at the most. */
    long kept() {
        long bytes = reader.kept() + next.capacity() + laterBytes + (long) BLOCK_BYTES * later.size();
        for (Part part : parts) {
            if (part instanceof Part.Data data) {
                ByteBuf whole = data.bytes().unwrap();
                bytes += (whole == null ? data.bytes() : whole).capacity();
            }
        }
        return bytes;
    }
}
