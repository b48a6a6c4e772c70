package io.usher.relay;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.attribute.PosixFilePermission.GROUP_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.GROUP_WRITE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_EXECUTE;
import static java.nio.file.attribute.PosixFilePermission.OTHERS_WRITE;

import io.usher.document.FileErrors;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.UserPrincipalNotFoundException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The file of a Unix socket, and who may connect to it. */
record SocketFile(Path path) {
    /**
     * @param group the one whose members may connect, or null if no group has that right
     * @param ownersGroup whether that group has the owner's name, as one does that has no other member
     */
    record Access(Audience audience, @Nullable String group, boolean ownersGroup) {
        static Access of(Audience audience) {
            return new Access(audience, null, false);
        }
    }

    Access access() throws IOException {
        PosixFileAttributes file = Files.readAttributes(path, PosixFileAttributes.class);
        boolean all = file.permissions().contains(OTHERS_WRITE);
        String group = file.permissions().contains(GROUP_WRITE) ? file.group().getName() : null;
        for (Path folder = path.toRealPath().getParent(); all && folder != null; folder = folder.getParent()) {
            PosixFileAttributes above = Files.readAttributes(folder, PosixFileAttributes.class);
            all = above.permissions().contains(OTHERS_EXECUTE);
            group = all
                    ? group
                    : above.permissions().contains(GROUP_EXECUTE)
                            ? above.group().getName()
                            : null;
        }
        return all
                ? Access.of(Audience.MACHINE)
                : new Access(Audience.SOME_USERS, group, file.owner().getName().equals(group));
    }

    /** @param group null to keep the process's own */
    void restrict(int mode, @Nullable String group) throws IOException {
        if (group != null) {
            try {
                Files.setAttribute(
                        path,
                        "posix:group",
                        path.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByGroupName(group));
            } catch (IOException failure) {
                throw new IOException(
                        "it cannot be given to the group " + group + " ("
                                + (failure instanceof UserPrincipalNotFoundException
                                        ? "there is no such group"
                                        : FileErrors.reason(failure) + ": Usher's user must be in it")
                                + ")",
                        failure);
            }
        }
        Files.setAttribute(path, "unix:mode", mode);
    }

    /** Removes a socket that was left by a process which has died. Any other file stays, and cannot be opened. */
    void deleteIfStale() throws IOException {
        if (Files.exists(path, NOFOLLOW_LINKS)
                && Files.readAttributes(path, BasicFileAttributes.class, NOFOLLOW_LINKS)
                        .isOther()) {
            try {
                SocketChannel.open(UnixDomainSocketAddress.of(path)).close();
            } catch (ConnectException nobodyListens) {
                Files.delete(path);
            }
        }
    }

    void delete() {
        try {
            Files.deleteIfExists(path);
        } catch (IOException failure) {
            LoggerFactory.getLogger(SocketFile.class).debug("The next start removes {}", path, failure);
        }
    }
}
