package io.usher.catalog;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where one instance keeps its drains and estimates. The first in a data directory locks its {@code tracking}. Another
 * gets a directory that is named for its address, and finds that again at each start, whichever starts first then.
 *
 * @param lock null if none is needed, or none can be had
 */
public record TrackingDirectory(Path path, @Nullable FileChannel lock) implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TrackingDirectory.class);

    /** @param address where the instance listens, which no other does at the same time */
    public static TrackingDirectory claim(Path data, String address) {
        Path usual = data.resolve("tracking");
        Path own = data.resolve("tracking-" + address.replaceAll("[^\\w.]+", "-"));
        if (Files.isDirectory(own)) {
            return new TrackingDirectory(own, null);
        }
        FileChannel file = null;
        try {
            file = FileChannel.open(Files.createDirectories(data).resolve("tracking.lock"), CREATE, WRITE);
            if (file.tryLock() != null) {
                return new TrackingDirectory(usual, file);
            }
        } catch (OverlappingFileLockException inThisProcess) {
            LOG.trace("The lock is taken", inThisProcess);
        } catch (IOException readOnly) {
            // The store says so when it first fails to write.
            return new TrackingDirectory(usual, file);
        }
        IOUtils.closeQuietly(file);
        LOG.info("Another Usher uses {}, so this one keeps its drains and estimates in {}.", usual, own);
        return new TrackingDirectory(own, null);
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(lock);
    }
}
