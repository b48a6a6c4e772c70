package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.CorruptedFrameException;
import java.util.List;

/** A reader of a binary protocol. It reads no further than its first fault. */
abstract class PartReader extends ByteToMessageDecoder {
    private boolean refused;

    /** Adds the next parts, if enough bytes have come for any. */
    abstract void read(ChannelHandlerContext context, ByteBuf in, List<Object> parts);

    /** Ends the reading with this reason, unless the condition holds. */
    static void require(boolean condition, String reason) {
        if (!condition) {
            throw new CorruptedFrameException(reason);
        }
    }

    @Override
    protected final void decode(ChannelHandlerContext context, ByteBuf in, List<Object> parts) {
        try {
            if (!refused) {
                read(context, in, parts);
            }
        } catch (CorruptedFrameException fault) {
            refused = true;
            parts.add(new Part.Malformed(String.valueOf(fault.getMessage())));
        }
        if (refused) {
            in.skipBytes(in.readableBytes());
        }
    }
}
