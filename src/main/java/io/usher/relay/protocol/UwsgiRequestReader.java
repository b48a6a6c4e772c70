package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.function.BooleanSupplier;

/**
 * Reads the variables of a uwsgi request. A connection has only that one request, so all its bytes pass as they are,
 * and it has no end of its own.
 */
final class UwsgiRequestReader extends PartReader {
    /** A modifier, the length of the variables in two bytes, and another modifier. */
    private static final int HEADER = 4;

    private final Peer peer;
    private boolean begun;

    private record Asked(boolean head) implements Part.Replies {
        @Override
        public PartReader reader(BooleanSupplier mayKeep) {
            return new UwsgiReplyReader();
        }

        @Override
        public byte[] own(OwnReply reply) {
            return reply.http(!head);
        }

        @Override
        public boolean toProxy() {
            return true;
        }
    }

    UwsgiRequestReader(Peer peer) {
        this.peer = peer;
    }

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        if (!begun) {
            // A modifier names one of uWSGI's plugins, and none has the number of a capital letter.
            int modifier = in.getUnsignedByte(in.readerIndex());
            require(modifier < 'A' || modifier > 'Z', "The bytes are not uwsgi. They look like HTTP.");
            if (!in.isReadable(HEADER) || !in.isReadable(HEADER + in.getUnsignedShortLE(in.readerIndex() + 1))) {
                return;
            }
            ByteBuf block = in.slice(in.readerIndex() + HEADER, in.getUnsignedShortLE(in.readerIndex() + 1));
            CgiVariables variables = new CgiVariables(peer);
            while (block.isReadable()) {
                variables.add(text(block), text(block));
            }
            parts.add(variables.request(new Asked(variables.head())));
            begun = true;
        }
        parts.add(new Part.Data(in.readSlice(in.readableBytes())));
    }

    private static ByteBuf text(ByteBuf block) {
        return CgiVariables.take(block, CgiVariables.take(block, 2).readUnsignedShortLE());
    }
}
