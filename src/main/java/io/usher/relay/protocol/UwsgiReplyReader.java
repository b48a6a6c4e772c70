package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import java.util.List;

/** Reads a server's reply to a uwsgi request for its status. It passes as it is, and ends when the server closes. */
final class UwsgiReplyReader extends PartReader {
    private final CgiStatus status = new CgiStatus();

    @Override
    void read(ChannelHandlerContext context, ByteBuf in, List<Object> parts) {
        status.lookIn(in, in.readerIndex(), in.readableBytes(), parts);
        parts.add(new Part.Data(in.readRetainedSlice(in.readableBytes())));
    }

    @Override
    protected void decodeLast(ChannelHandlerContext context, ByteBuf in, List<Object> parts) {
        if (status.found()) {
            parts.add(new Part.ReplyEnd(false, false));
        }
    }
}
