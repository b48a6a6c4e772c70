package io.usher.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where one instance keeps its drains and estimates. The first in a data directory has its {@code tracking}, as does a
 * successor on the same address. Another gets a directory that is named for its address, and finds that again at each
 * start, whichever starts first then.
 *
 * @param lock the file on which the users of {@code tracking} have a shared lock. It holds their address.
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
            file = FileChannel.open(Files.createDirectories(data).resolve("tracking.lock"), CREATE, READ, WRITE);
            if (join(file, address)) {
                return new TrackingDirectory(usual, file);
            }
            file.close();
            LOG.info("Another Usher uses {}, so this one keeps its drains and estimates in {}.", usual, own);
            return new TrackingDirectory(Files.createDirectories(own), null);
        } catch (IOException readOnly) {
            // The store says so when it first fails to write.
            return new TrackingDirectory(usual, file);
        }
    }

    /** Takes a share of the lock, and tells whether it is that of this address. It is, if nobody else has one. */
    private static boolean join(FileChannel file, String address) throws IOException {
        try {
            try (FileLock alone = file.tryLock()) {
                if (alone != null) {
                    file.truncate(0).write(UTF_8.encode(address), 0);
                }
            }
            file.lock(0, Long.MAX_VALUE, true);
        } catch (OverlappingFileLockException inThisProcess) {
            LOG.trace("This process has the lock already", inThisProcess);
        }
        return new String(Channels.newInputStream(file).readAllBytes(), UTF_8).equals(address);
    }

    @Override
    public void close() {
        IOUtils.closeQuietly(lock);
    }
}
