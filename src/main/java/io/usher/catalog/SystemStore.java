package io.usher.catalog;

import io.usher.document.AtomicFiles;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.document.FileErrors;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * The systems that came through the API, one JSON file each. A file holds the latest revision and, while that is not
 * known to work, the last good one before it.
 */
public final class SystemStore {
    static final int FORMAT_VERSION = 1;
    private static final String SUFFIX = ".json";

    private final Path directory;

    record Stored(int formatVersion, String name, List<SystemRevision> revisions) {
        Stored {
            revisions = Require.entries("revisions", Require.present("revisions", revisions), 2);
        }
    }

    public SystemStore(Path dataDirectory) {
        directory = dataDirectory.resolve("systems").toAbsolutePath().normalize();
    }

    List<String> names() {
        if (Files.notExists(directory)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(directory)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(file -> file.endsWith(SUFFIX))
                    .map(file -> file.substring(0, file.length() - SUFFIX.length()))
                    .filter(SystemName::valid)
                    .toList();
        } catch (IOException e) {
            throw failure("read", e);
        }
    }

    /** Oldest first. */
    List<SystemRevision> read(String name) throws IOException {
        byte[] bytes = Files.readAllBytes(file(name));
        JsonNode version = Documents.read(bytes, SUFFIX, JsonNode.class).path("formatVersion");
        if (!version.isInt() || version.intValue() != FORMAT_VERSION) {
            throw new InvalidInputException(
                    "formatVersion",
                    "is " + MessageText.quote(version.toString()) + ", and this release reads " + FORMAT_VERSION,
                    "Run the release that wrote the file, or PUT the system again");
        }
        return Documents.read(bytes, SUFFIX, Stored.class).revisions();
    }

    /** Replaces the file in one step, and returns once it is on the disk. */
    void write(String name, List<SystemRevision> revisions) {
        try {
            Files.createDirectories(directory);
            AtomicFiles.write(
                    file(name), Documents.write(new Stored(FORMAT_VERSION, name, revisions), DocumentFormat.JSON));
        } catch (IOException e) {
            throw failure("write to", e);
        }
        syncDirectory();
    }

    void delete(String name) {
        try {
            Files.deleteIfExists(file(name));
        } catch (IOException e) {
            throw failure("write to", e);
        }
        syncDirectory();
    }

    Path deletedRevisionsFile() {
        return directory.resolveSibling("deleted-revisions.json");
    }

    Path file(String name) {
        return directory.resolve(name + SUFFIX);
    }

    /** Makes a rename survive a power cut, on the systems that let a directory be opened. */
    private void syncDirectory() {
        try (FileChannel handle = FileChannel.open(directory, StandardOpenOption.READ)) {
            handle.force(true);
        } catch (IOException unsupported) {
            LoggerFactory.getLogger(SystemStore.class).debug("Cannot sync {}", directory, unsupported);
        }
    }

    private CatalogException failure(String action, IOException cause) {
        return new CatalogException(
                CatalogException.Kind.STORAGE,
                "Usher cannot " + action + " " + directory + " (" + FileErrors.reason(cause)
                        + "), so nothing was changed",
                "Free some space, correct the permissions, or set usher.data-dir");
    }
}
