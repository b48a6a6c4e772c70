package io.usher.relay.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;
import java.util.Queue;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads the chunks of a server's reply, up to its trailers. Netty's decoder refuses a padded size and a bare line feed,
 * which nginx forgives. Here that is safe, since each chunk is written anew.
 */
final class ChunkReader {
    private static final Pattern SIZE = Pattern.compile("(?s)0*(\\p{XDigit}{1,15})([ \\t;\\r].*)?");

    private final boolean chunksOn;

    /** The bytes that are left of the present chunk. */
    private long left;

    private boolean afterData;
    private boolean ended;

    /** @param chunksOn whether the body goes to the client in chunks */
    ChunkReader(boolean chunksOn) {
        this.chunksOn = chunksOn;
    }

    /** Whether the size of the last chunk has been read. */
    boolean ended() {
        return ended;
    }

    void read(ByteBuf in, Queue<Part> parts) {
        if (left > 0) {
            ByteBuf data = in.readSlice((int) Math.min(left, in.readableBytes()));
            left -= data.readableBytes();
            afterData = true;
            HttpMessages.addBody(data, chunksOn, parts);
            return;
        }
        int length = in.bytesBefore((byte) '\n');
        PartReader.require(length >= 0 || in.readableBytes() < Part.LONGEST_HEAD, "a chunk's size has no end");
        if (length < 0) {
            return;
        }
        String line = in.readCharSequence(length, ISO_8859_1).toString();
        in.skipBytes(1);
        if (afterData) {
            PartReader.require(line.isEmpty() || line.equals("\r"), "a chunk is longer than its size");
            afterData = false;
        } else {
            Matcher size = SIZE.matcher(line);
            PartReader.require(size.matches(), "a chunk's size is not a number");
            left = Long.parseLong(size.group(1), 16);
            ended = left == 0;
        }
    }
}
