package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Reads HTTP with one of Netty's decoders, and counts what that keeps. A decoder never gives back the room for its
 * longest line, so each message gets a new one.
 */
abstract class HttpReader extends PartReader {
    /** Netty makes objects of about this many bytes for a header, beside its text. */
    private static final long LINE_BYTES = 160;

    /** A line stands once in the message, and once in a buffer that may be twice as large. */
    private static final long COPIES = 3;

    /** Netty copies a whole value for each line that continues it, so such a line counts as this many. */
    private static final int FOLDED_LINE = 50;

    /** Past this many bytes, which is more than one read, a head is decoded line by line and so is refused in time. */
    private static final int LONG_HEAD = 20 << 10;

    private final List<Object> decoded = new ArrayList<>(2);
    private @Nullable Decoder decoder;

    /** Those of the head or the trailers that are being read. */
    private int lines;

    private int bytes;
    private int mostBytes;

    interface Decoder {
        void take(ByteBuf in, List<Object> messages) throws Exception;
    }

    abstract Decoder newDecoder();

    /** Takes a head, or a piece of a body. */
    abstract void add(HttpObject message, ByteBuf in, Queue<Part> parts);

    abstract void refuse(Throwable fault, Queue<Part> parts);

    @Override
    public final long kept() {
        return COPIES * mostBytes + LINE_BYTES * lines;
    }

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        int from = in.readerIndex();
        decoder = decoder == null ? newDecoder() : decoder;
        int end = in.writerIndex();
        if (bytes + in.readableBytes() > LONG_HEAD) {
            int lineEnd = in.indexOf(from, end, (byte) '\n');
            in.writerIndex(lineEnd < 0 ? end : lineEnd + 1);
        }
        try {
            decoder.take(in, decoded);
        } catch (Exception failure) {
            throw new DecoderException(failure);
        }
        in.writerIndex(end);
        count(in, from);
        if (lines > Part.MOST_LINES) {
            refuse(new TooLongHttpHeaderException(), parts);
            forget();
        }
        for (int i = 0; i < decoded.size() && !refused(); i++) {
            HttpObject message = (HttpObject) decoded.get(i);
            DecoderResult result = message.decoderResult();
            lines = 0;
            bytes = 0;
            if (result.isFailure()) {
                refuse(result.cause(), parts);
            } else {
                add(message, in, parts);
            }
            if (refused() || message instanceof LastHttpContent) {
                forget();
            }
        }
        decoded.clear();
    }

    private void count(ByteBuf in, int from) {
        int to = in.readerIndex();
        int body = !decoded.isEmpty() && decoded.get(0) instanceof HttpContent piece
                ? piece.content().readableBytes()
                : 0;
        bytes += to - from - body;
        mostBytes = Math.max(mostBytes, bytes);
        for (int at = from; body == 0 && at < to; ) {
            lines += lines > 0 && (in.getByte(at) == ' ' || in.getByte(at) == '\t') ? FOLDED_LINE : 1;
            int end = in.indexOf(at, to, (byte) '\n');
            at = end < 0 ? to : end + 1;
        }
    }

    private void forget() {
        decoder = null;
        lines = 0;
        mostBytes = 0;
    }
}
