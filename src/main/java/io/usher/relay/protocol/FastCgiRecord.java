package io.usher.relay.protocol;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The header of a FastCGI record, as in section 3.3 of the FastCGI specification.
 *
 * @param id of its request, or 0 for a question about the connection
 * @param length of its content, which follows the header
 * @param size of the whole record, with its padding
 */
record FastCgiRecord(int type, int id, int length, int size) {
    static final int HEADER = 8;
    static final int BEGIN_REQUEST = 1;
    static final int ABORT_REQUEST = 2;
    static final int END_REQUEST = 3;
    static final int PARAMS = 4;
    static final int STDIN = 5;
    static final int STDOUT = 6;
    static final int GET_VALUES = 9;
    static final int GET_VALUES_RESULT = 10;
    private static final byte VERSION = 1;

    /** The record that starts at this index, or null if not all of it has come. */
    static @Nullable FastCgiRecord at(ByteBuf in, int index) {
        int available = in.writerIndex() - index;
        PartReader.require(available == 0 || in.getByte(index) == VERSION, "The bytes are not FastCGI.");
        if (available < HEADER) {
            return null;
        }
        int length = in.getUnsignedShort(index + 4);
        int size = size(in, index);
        return available < size
                ? null
                : new FastCgiRecord(in.getUnsignedByte(index + 1), in.getUnsignedShort(index + 2), length, size);
    }

    static int size(ByteBuf in, int index) {
        return HEADER + in.getUnsignedShort(index + 4) + in.getUnsignedByte(index + 6);
    }

    static byte[] of(int type, int id, byte[] content) {
        return ByteBuffer.allocate(HEADER + content.length)
                .put(VERSION)
                .put((byte) type)
                .putShort((short) id)
                .putShort((short) content.length)
                .putShort((short) 0)
                .put(content)
                .array();
    }
}
