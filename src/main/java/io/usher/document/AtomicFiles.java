package io.usher.document;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Replaces a file in one step: whatever happens meanwhile, it holds the old content or the new, whole. */
public final class AtomicFiles {
    private AtomicFiles() {}

    /** Writes a file that only its owner may read, where the file system has owners. */
    public static void writePrivate(Path file, byte[] content) throws IOException {
        if (file.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            write(file, content, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        } else {
            write(file, content);
        }
    }

    /** Returns once the content is on the disk. */
    public static void write(Path file, byte[] content, FileAttribute<?>... attributes) throws IOException {
        Path draft = file.resolveSibling("." + file.getFileName() + ".draft");
        try {
            try (FileChannel out = FileChannel.open(
                    draft,
                    Set.of(StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING),
                    attributes)) {
                ByteBuffer bytes = ByteBuffer.wrap(content);
                while (bytes.hasRemaining()) {
                    out.write(bytes);
                }
                out.force(true);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            if (Files.isRegularFile(draft)) {
                Files.delete(draft);
            }
        }
    }
}
