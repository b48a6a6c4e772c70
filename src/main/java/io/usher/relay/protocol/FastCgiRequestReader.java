package io.usher.relay.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Reads a proxy's FastCGI requests, one at a time. Their records pass as they are, but for the flag that asks a server
 * to keep its connection.
 */
final class FastCgiRequestReader extends PartReader {
    private static final int FLAGS = FastCgiRecord.HEADER + 2;
    private static final int KEEP_CONNECTION = 1;
    private static final int BEGIN_LENGTH = 8;
    private static final byte[] NOT_MULTIPLEXED =
            FastCgiRecord.of(FastCgiRecord.GET_VALUES_RESULT, 0, "\017\001FCGI_MPXS_CONNS0".getBytes(UTF_8));

    private final Peer peer;
    private final boolean keepAlive;

    /** The request that is being read, or 0 between requests. */
    private int id;

    /** The bytes of its head that have been checked. They stay unread until the head is whole, and this is 0 again. */
    private int checked;

    /** @see HttpRequestReader.Asked */
    record Asked(int id, boolean keepClient, boolean keepServer) implements Part.Replies {
        @Override
        public PartReader reader(BooleanSupplier mayKeep) {
            return new FastCgiReplyReader(this, mayKeep);
        }

        @Override
        public byte[] own(OwnReply reply) {
            ByteArrayOutputStream records = new ByteArrayOutputStream();
            records.writeBytes(FastCgiRecord.of(FastCgiRecord.STDOUT, id, reply.cgi()));
            records.writeBytes(FastCgiRecord.of(FastCgiRecord.STDOUT, id, new byte[0]));
            records.writeBytes(FastCgiRecord.of(FastCgiRecord.END_REQUEST, id, new byte[8]));
            return records.toByteArray();
        }

        @Override
        public boolean toProxy() {
            return true;
        }
    }

    FastCgiRequestReader(Peer peer, boolean keepAlive) {
        this.peer = peer;
        this.keepAlive = keepAlive;
    }

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        FastCgiRecord record = FastCgiRecord.at(in, in.readerIndex() + checked);
        if (record == null) {
            return;
        }
        if (record.type() == FastCgiRecord.GET_VALUES && checked == 0) {
            in.skipBytes(record.size());
            parts.add(new Part.Answer(Unpooled.wrappedBuffer(NOT_MULTIPLEXED)));
        } else if (id == 0 || checked > 0) {
            readHead(in, record, parts);
        } else {
            expect(record, FastCgiRecord.STDIN);
            parts.add(new Part.Data(in.readSlice(record.size())));
            if (record.length() == 0) {
                parts.add(new Part.RequestEnd());
                id = 0;
            }
        }
    }

    /** A connection has one request at a time, so a request that is aborted is as if its client had left. */
    @Override
    public boolean aborts(Supplier<ByteBuf> waiting) {
        ByteBuf unread = waiting.get();
        int at = unread.readerIndex();
        while (unread.writerIndex() - at >= FastCgiRecord.HEADER) {
            if (unread.getByte(at + 1) == FastCgiRecord.ABORT_REQUEST) {
                return true;
            }
            at += FastCgiRecord.size(unread, at);
        }
        return false;
    }

    private void expect(FastCgiRecord record, int type) {
        require(
                record.type() == type && record.id() == id && id != 0,
                "A FastCGI record is out of order. The relay takes one request at a time on a connection.");
    }

    private void readHead(ByteBuf in, FastCgiRecord first, Queue<Part> parts) {
        for (FastCgiRecord record = first; record != null; record = FastCgiRecord.at(in, in.readerIndex() + checked)) {
            if (checked == 0) {
                id = record.id();
                expect(record, FastCgiRecord.BEGIN_REQUEST);
                require(record.length() == BEGIN_LENGTH, "The start of a FastCGI request has the wrong length.");
            } else {
                expect(record, FastCgiRecord.PARAMS);
            }
            checked += record.size();
            require(
                    checked <= Part.LONGEST_HEAD,
                    "The request's head is longer than " + (Part.LONGEST_HEAD >> 10) + " KiB.");
            if (record.length() == 0) {
                ByteBuf head = in.readSlice(checked).copy();
                checked = 0;
                int flags = head.getByte(FLAGS);
                parts.add(variables(head).request(new Asked(id, (flags & KEEP_CONNECTION) != 0, keepAlive)));
                head.setByte(FLAGS, keepAlive ? flags | KEEP_CONNECTION : flags & ~KEEP_CONNECTION);
                parts.add(new Part.Data(head));
                return;
            }
        }
    }

    /** A variable may be split between records. */
    private CgiVariables variables(ByteBuf head) {
        ByteBuf joined = Unpooled.wrappedBuffer(new byte[head.readableBytes()]).clear();
        int at = 0;
        for (FastCgiRecord record = FastCgiRecord.at(head, 0); record != null; record = FastCgiRecord.at(head, at)) {
            if (record.type() == FastCgiRecord.PARAMS) {
                joined.writeBytes(head, at + FastCgiRecord.HEADER, record.length());
            }
            at += record.size();
        }
        CgiVariables variables = new CgiVariables(peer);
        while (joined.isReadable()) {
            int name = length(joined);
            int value = length(joined);
            variables.add(CgiVariables.take(joined, name), CgiVariables.take(joined, value));
        }
        return variables;
    }

    /** A length has one byte, or four if the first bit is set. */
    private static int length(ByteBuf variables) {
        int first = CgiVariables.take(variables, 1).readByte();
        return first >= 0
                ? first
                : (first & 0x7F) << 24 | CgiVariables.take(variables, 3).readUnsignedMedium();
    }
}
