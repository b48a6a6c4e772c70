package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.function.BooleanSupplier;

/** Reads a server's reply to one FastCGI request, for its status and its end. Its records pass as they are. */
final class FastCgiReplyReader extends PartReader {
    private final FastCgiRequestReader.Asked asked;
    private final BooleanSupplier mayKeep;
    private final CgiStatus status = new CgiStatus();
    private boolean ended;

    FastCgiReplyReader(FastCgiRequestReader.Asked asked, BooleanSupplier mayKeep) {
        this.asked = asked;
        this.mayKeep = mayKeep;
    }

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        require(!ended, "it sent more than its reply");
        FastCgiRecord record = FastCgiRecord.at(in, in.readerIndex());
        if (record == null) {
            return;
        }
        require(record.id() == asked.id(), "its reply is to another request");
        if (record.type() == FastCgiRecord.STDOUT) {
            status.lookIn(in, in.readerIndex() + FastCgiRecord.HEADER, record.length(), parts);
        }
        parts.add(new Part.Data(in.readSlice(record.size())));
        if (record.type() == FastCgiRecord.END_REQUEST) {
            ended = true;
            parts.add(new Part.ReplyEnd(
                    asked.keepClient() && mayKeep.getAsBoolean(), asked.keepServer() && !in.isReadable()));
        }
    }
}
