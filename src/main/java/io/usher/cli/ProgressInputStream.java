package io.usher.cli;

import io.usher.value.table.Progress;
import java.io.InputStream;
import org.apache.commons.io.input.ProxyInputStream;

/** Reports how much of a stream has been read. */
final class ProgressInputStream extends ProxyInputStream {
    /** A stream of unknown length counts as half read after this many bytes, which is a million lines of a log. */
    private static final double TYPICAL_LENGTH = 1.5e8;

    private final long length;
    private final Progress progress;
    private double read;

    /** @param length 0 if it is not known */
    ProgressInputStream(InputStream in, long length, Progress progress) {
        super(in);
        this.length = length;
        this.progress = progress;
    }

    @Override
    protected void afterRead(int count) {
        read += Math.max(0, count);
        progress.reached(read / (length > 0 ? (double) length : read + TYPICAL_LENGTH));
    }
}
