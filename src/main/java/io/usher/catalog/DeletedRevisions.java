package io.usher.catalog;

import io.usher.document.AtomicFiles;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.document.FileErrors;
import io.usher.document.MalformedDocumentException;
import io.usher.model.collection.BoundedMap;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The last revision of each deleted system. One that is made again goes on from there, so that no old ETag matches it.
 */
final class DeletedRevisions {
    private static final Logger LOG = LoggerFactory.getLogger(DeletedRevisions.class);

    private final Path file;

    /** The highest revision of the names that have been dropped to bound the file. */
    private long floor;

    private final Map<String, Long> last =
            new BoundedMap<>(Limits.SYSTEMS, dropped -> floor = Math.max(floor, dropped));

    record Stored(long floor, Map<String, Long> last) {}

    DeletedRevisions(Path file) {
        this.file = file;
        try {
            if (Files.exists(file)) {
                Stored stored = Documents.read(Files.readAllBytes(file), "json", Stored.class);
                floor = stored.floor;
                last.putAll(Require.present("last", stored.last));
            }
        } catch (IOException | InvalidInputException | MalformedDocumentException unreadable) {
            LOG.warn(
                    "{} cannot be read, so a system that is made again starts at revision 1: {}",
                    file,
                    unreadable.getMessage());
        }
    }

    long of(String name) {
        return last.getOrDefault(name, floor);
    }

    /** A full disk must not stop a delete, so a failure to write is only logged. */
    void add(String name, long revision) {
        last.put(name, revision);
        try {
            AtomicFiles.write(file, Documents.write(new Stored(floor, last), DocumentFormat.JSON));
        } catch (IOException error) {
            LOG.warn("{} cannot be written: {}", file, FileErrors.reason(error));
        }
    }
}
