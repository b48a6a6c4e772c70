package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import java.util.Queue;

/** Reads a server's reply to a uwsgi request for its status. It passes as it is, and ends when the server closes. */
final class UwsgiReplyReader extends PartReader {
    private final CgiStatus status = new CgiStatus();

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        status.lookIn(in, in.readerIndex(), in.readableBytes(), parts);
        parts.add(new Part.Data(in.readSlice(in.readableBytes())));
    }

    @Override
    boolean endsAtClose() {
        return status.found();
    }
}
