package io.usher.trace.line;

import io.usher.model.validation.InvalidInputException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.jspecify.annotations.Nullable;

/** Splits a stream into its gzipped and its plain parts, as when rotated logs are joined with cat. */
public final class ConcatenatedFiles {
    private static final int BUFFER = 1 << 16;
    private static final byte[] GZIP = {0x1F, (byte) 0x8B, 0x08};

    private final InputStream in;

    public ConcatenatedFiles(InputStream in) {
        this.in = new BufferedInputStream(in, BUFFER);
    }

    /** The bytes of the next part, unpacked, or null at the end. The part before it must have been read whole. */
    public @Nullable InputStream next() throws IOException {
        byte[] start = peek(GZIP.length);
        return start.length == 0 ? null : Arrays.equals(start, GZIP) ? new Gzipped() : new Plain();
    }

    private byte[] peek(int count) throws IOException {
        in.mark(count);
        byte[] bytes = in.readNBytes(count);
        in.reset();
        return bytes;
    }

    private abstract static class Part extends InputStream {
        @Override
        public abstract int read(byte[] bytes, int offset, int length) throws IOException;

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }
    }

    /** Gzip members that follow each other are one part, since some tools start a new one in the middle of a line. */
    private final class Gzipped extends Part {
        private @Nullable InputStream member;

        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            try {
                int count = member == null ? -1 : member.read(bytes, offset, length);
                while (count < 0 && Arrays.equals(peek(GZIP.length), GZIP)) {
                    member = new GzipCompressorInputStream(in);
                    count = member.read(bytes, offset, length);
                }
                return count;
            } catch (IOException damaged) {
                throw new InvalidInputException(
                        "", "the gzip data is damaged or cut short", "Copy or compress the file again");
            }
        }
    }

    /** Plain text runs up to gzip's first bytes, which no text holds. */
    private final class Plain extends Part {
        @Override
        public int read(byte[] bytes, int offset, int length) throws IOException {
            byte[] ahead = peek(Math.min(length, BUFFER / 2) + GZIP.length);
            int count = 0;
            while (count < Math.min(Math.min(length, BUFFER / 2), ahead.length) && !startsGzip(ahead, count)) {
                count++;
            }
            return count == 0 && length > 0 ? -1 : in.readNBytes(bytes, offset, count);
        }

        private boolean startsGzip(byte[] bytes, int at) {
            return bytes[at] == GZIP[0]
                    && Arrays.equals(bytes, at, Math.min(bytes.length, at + GZIP.length), GZIP, 0, GZIP.length);
        }
    }
}
