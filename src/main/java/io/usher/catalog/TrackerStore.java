package io.usher.catalog;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.usher.document.AtomicFiles;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.document.FileErrors;
import io.usher.document.MalformedDocumentException;
import io.usher.live.SavedEstimates;
import io.usher.live.job.FleetEvent;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.JsonNode;

/**
 * Keeps each tracked system's drains and estimates across a restart. Tracking goes on without them, so a failure here
 * is only logged.
 */
public final class TrackerStore {
    private static final Logger LOG = LoggerFactory.getLogger(TrackerStore.class);
    private static final int FORMAT_VERSION = 1;
    private static final String DRAINS = ".drains.json";
    private static final String ESTIMATES = ".estimates.json";

    /** From a slash to the end of its JSON string. */
    private static final Pattern PATH = Pattern.compile("/(?:[^\"\\\\]++|\\\\.)*+");

    /** After a longer pause, the servers and the application have likely changed. */
    private static final Duration OUTDATED = Duration.ofDays(7);

    private final Path directory;
    private final InstantSource clock;
    private boolean writable = true;

    record StoredDrains(int formatVersion, List<FleetEvent.Drain> drains) {
        StoredDrains {
            drains = List.copyOf(Require.present("drains", drains));
        }
    }

    record StoredEstimates(int formatVersion, long savedAtMillis, SavedEstimates estimates) {
        StoredEstimates {
            Require.present("estimates", estimates);
        }
    }

    /** @param secret goes into the hashes with which what is already stored is cleaned */
    public TrackerStore(Path directory, InstantSource clock, String secret) {
        this.directory = directory.toAbsolutePath().normalize();
        this.clock = clock;
        if (Files.isDirectory(this.directory)) {
            try (Stream<Path> files = Files.list(this.directory)) {
                files.filter(file -> file.getFileName().toString().contains(ESTIMATES))
                        .toList()
                        .forEach(file -> clean(file, secret));
            } catch (IOException error) {
                LOG.warn("{} cannot be read: {}", this.directory, FileErrors.reason(error));
            }
        }
    }

    /**
     * Rewrites estimates that hold users' paths in the clear, even those that no system will open. Of a file that is
     * damaged, only the paths are blanked.
     */
    private static void clean(Path file, String secret) {
        try {
            byte[] bytes = Files.readAllBytes(file);
            String text = new String(bytes, ISO_8859_1);
            if (text.contains("\"commonWords\"")) {
                return;
            }
            try {
                StoredEstimates stored = Documents.read(bytes, ESTIMATES, StoredEstimates.class);
                bytes = Documents.write(
                        new StoredEstimates(
                                stored.formatVersion, stored.savedAtMillis, stored.estimates.cleaned(secret)),
                        DocumentFormat.JSON);
            } catch (InvalidInputException | MalformedDocumentException damaged) {
                bytes = PATH.matcher(text).replaceAll("/~").getBytes(ISO_8859_1);
            }
            AtomicFiles.writePrivate(file, bytes);
        } catch (IOException error) {
            LOG.warn("{} may hold users' paths, and cannot be cleaned: {}", file, FileErrors.reason(error));
        }
    }

    long epochMillis() {
        return clock.millis();
    }

    boolean has(String system) {
        return Files.exists(directory.resolve(system + DRAINS)) || Files.exists(directory.resolve(system + ESTIMATES));
    }

    List<FleetEvent.Drain> drains(String system) {
        return read(system + DRAINS, StoredDrains.class)
                .map(StoredDrains::drains)
                .orElse(List.of());
    }

    Optional<SavedEstimates> estimates(String system) {
        Optional<StoredEstimates> stored = read(system + ESTIMATES, StoredEstimates.class);
        if (stored.isPresent() && stored.get().savedAtMillis < clock.millis() - OUTDATED.toMillis()) {
            setAside(directory.resolve(system + ESTIMATES), "it is over " + OUTDATED.toDays() + " days old.");
            return Optional.empty();
        }
        return stored.map(StoredEstimates::estimates);
    }

    void saveDrains(String system, List<FleetEvent.Drain> drains) {
        write(system + DRAINS, new StoredDrains(FORMAT_VERSION, drains));
    }

    void saveEstimates(String system, SavedEstimates estimates) {
        write(system + ESTIMATES, new StoredEstimates(FORMAT_VERSION, clock.millis(), estimates));
    }

    synchronized void delete(String system) {
        try {
            Files.deleteIfExists(directory.resolve(system + DRAINS));
            Files.deleteIfExists(directory.resolve(system + ESTIMATES));
        } catch (IOException error) {
            LOG.warn("The files of {} in {} cannot be deleted: {}", system, directory, FileErrors.reason(error));
        }
    }

    private <T> Optional<T> read(String name, Class<T> type) {
        Path file = directory.resolve(name);
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = Documents.bytes(in);
            JsonNode version = Documents.read(bytes, name, JsonNode.class).path("formatVersion");
            if (version.asInt(0) == FORMAT_VERSION) {
                return Optional.of(Documents.read(bytes, name, type));
            }
            setAside(file, "its formatVersion is not " + FORMAT_VERSION + ".");
        } catch (IOException | InvalidInputException | MalformedDocumentException damaged) {
            setAside(file, "it cannot be read: " + damaged.getMessage());
        }
        return Optional.empty();
    }

    private static void setAside(Path file, String why) {
        Path kept = file.resolveSibling(file.getFileName() + ".set-aside");
        try {
            Files.move(file, kept, StandardCopyOption.REPLACE_EXISTING);
            LOG.warn("{} is set aside as {}, since {}", file, kept.getFileName(), MessageText.printable(why));
        } catch (IOException error) {
            LOG.warn("{} is ignored, since {}", file, MessageText.printable(why));
        }
    }

    private synchronized void write(String name, Object content) {
        try {
            AtomicFiles.writePrivate(
                    Files.createDirectories(directory).resolve(name), Documents.write(content, DocumentFormat.JSON));
            writable = true;
        } catch (IOException error) {
            if (writable) {
                LOG.warn(
                        "{} cannot be written, so drains and estimates will not survive a restart: {}",
                        directory,
                        FileErrors.reason(error));
            }
            writable = false;
        }
    }
}
