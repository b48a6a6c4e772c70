package io.usher.document;

import java.io.IOException;
import java.io.StringReader;
import java.lang.ref.SoftReference;

/**
 * Gives a text to a parser until the heap is nearly full. The reading then runs out of memory by itself, before another
 * thread does and ends the process.
 */
final class HeapBoundedReader extends StringReader {
    /** This is twice what a parser makes of the most that it asks for at once. */
    private static final int RESERVE_BYTES = 4 << 20;

    /** Java frees it when nothing else is left, and the other threads have that room while the reading stops. */
    private final SoftReference<byte[]> reserve = new SoftReference<>(new byte[RESERVE_BYTES]);

    HeapBoundedReader(String text) {
        super(text);
    }

    @Override
    public int read(char[] buffer, int offset, int length) throws IOException {
        if (reserve.get() == null) {
            throw new OutOfMemoryError("A document has filled the heap");
        }
        return super.read(buffer, offset, length);
    }
}
