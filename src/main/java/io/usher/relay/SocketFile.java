package io.usher.relay;

import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import org.slf4j.LoggerFactory;

/** The file of a Unix socket that a relay listens on. */
record SocketFile(Path path) {
    /** Removes a socket that was left by a process which has died. Any other file stays, and cannot be opened. */
    static SocketFile free(String name) throws IOException {
        Path path = Path.of(name);
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)
                && Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS)
                        .isOther()) {
            try {
                SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
            } catch (ConnectException nobodyListens) {
                Files.delete(path);
            }
        }
        return new SocketFile(path);
    }

    /** A proxy runs as another user. As with nginx's own sockets, the directory says who may connect. */
    void openToAll() throws IOException {
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString("rw-rw-rw-"));
    }

    void delete() {
        try {
            Files.deleteIfExists(path);
        } catch (IOException failure) {
            LoggerFactory.getLogger(SocketFile.class).debug("The next start removes {}", path, failure);
        }
    }
}
