package io.usher.catalog;

import static java.util.Objects.requireNonNull;

import io.usher.document.Documents;
import io.usher.document.FileErrors;
import io.usher.document.MalformedDocumentException;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.io.InputStreamSource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;

/**
 * Keeps the catalog in step with a directory of system files. It polls, which also works on network disks and through
 * the swapped links of a Kubernetes ConfigMap. A change counts once two polls agree, so a file is not read half-saved.
 */
public final class SystemFileWatcher {
    private static final Logger LOG = LoggerFactory.getLogger(SystemFileWatcher.class);
    private static final Pattern SYSTEM_FILE = Pattern.compile("(?is)([^.].*)\\.(json|yaml|yml)");

    private final Path directory;
    private final Catalog catalog;
    private final Map<String, Map<Path, String>> loaded = new HashMap<>();
    private Map<String, Map<Path, String>> lastSeen;
    private boolean readable = true;

    /** Loads the files that are there now. */
    public SystemFileWatcher(Path directory, Catalog catalog) {
        this.directory = directory;
        this.catalog = catalog;
        try {
            lastSeen = scan();
        } catch (IOException e) {
            throw new InvalidInputException(
                    "usher.systems-dir",
                    directory + " cannot be read: " + FileErrors.reason(e),
                    "Give a directory of .yaml or .json system files");
        }
        poll();
    }

    /** Loads the examples in the jar. */
    public static void loadBundled(Catalog catalog) throws IOException {
        for (Resource example : new PathMatchingResourcePatternResolver().getResources("classpath:systems/*.yaml")) {
            String file = requireNonNull(example.getFilename());
            load(catalog, file.substring(0, file.lastIndexOf('.')), SystemSource.BUNDLED, file, example);
        }
    }

    public synchronized void poll() {
        Map<String, Map<Path, String>> seen;
        try {
            seen = scan();
            readable = true;
        } catch (IOException e) {
            if (readable) {
                LOG.warn("{} cannot be read, so its systems stay as they are: {}", directory, FileErrors.reason(e));
            }
            readable = false;
            return;
        }
        Set<String> names = new TreeSet<>(seen.keySet());
        names.addAll(loaded.keySet());
        for (String name : names) {
            Map<Path, String> files = seen.get(name);
            if (Objects.equals(files, lastSeen.get(name)) && !Objects.equals(files, loaded.get(name))) {
                apply(name, files);
            }
        }
        lastSeen = seen;
    }

    private void apply(String name, @Nullable Map<Path, String> files) {
        if (files == null) {
            loaded.remove(name);
            catalog.unload(name);
            return;
        }
        loaded.put(name, files);
        Path file = files.keySet().iterator().next();
        List<String> fileNames = files.keySet().stream()
                .map(path -> path.getFileName().toString())
                .toList();
        if (fileNames.size() > 1) {
            catalog.reject(name, SystemSource.FILE, MessageText.list(fileNames) + " all define it. Keep one of them.");
        } else {
            load(catalog, name, SystemSource.FILE, fileNames.get(0), () -> Files.newInputStream(file));
        }
    }

    private static void load(
            Catalog catalog, String name, SystemSource source, String file, InputStreamSource content) {
        try (InputStream in = content.getInputStream()) {
            SystemName.require(name);
            catalog.load(name, source, Documents.read(Documents.bytes(in), file, SystemDefinition.class));
        } catch (IOException e) {
            catalog.reject(name, source, file + " cannot be read: " + FileErrors.reason(e) + ".");
        } catch (InvalidInputException | MalformedDocumentException e) {
            catalog.reject(name, source, file + ": " + e.getMessage());
        }
    }

    /** By system name: its files, each with a stamp that changes when the file does. */
    private Map<String, Map<Path, String>> scan() throws IOException {
        Map<String, Map<Path, String>> systems = new HashMap<>();
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                Matcher parts = SYSTEM_FILE.matcher(file.getFileName().toString());
                if (parts.matches() && Files.isRegularFile(file)) {
                    BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
                    systems.computeIfAbsent(MessageText.printable(parts.group(1)), name -> new TreeMap<>())
                            .put(
                                    file,
                                    now.lastModifiedTime() + " " + now.size() + " " + now.fileKey() + " "
                                            + Files.isReadable(file));
                }
            }
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
        return systems;
    }
}
