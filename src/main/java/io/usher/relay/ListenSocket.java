package io.usher.relay;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Address;
import io.usher.model.validation.InvalidInputException;
import io.usher.relay.SocketFile.Access;
import io.usher.relay.protocol.Protocol;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a relay listens, and who may connect there. Whoever reaches a FastCGI or uwsgi server can run code on it, so
 * such a relay may use only servers that are at least as open as itself.
 */
final class ListenSocket {
    /** The kernel cuts this to its own limit. A full backlog would send a proxy to its backups. */
    private static final int BACKLOG = 65_535;

    private final Address address;
    private final RelaySettings settings;
    private final SocketAddress bound;
    private final @Nullable SocketFile file;
    private @Nullable String group;
    private volatile Access access = Access.of(Audience.INTERNET);

    ListenSocket(Address address, RelaySettings settings) throws IOException {
        this.address = address;
        this.settings = settings;
        if (address instanceof Address.Tcp tcp) {
            if (settings.socketGroup() != null || settings.socketMode() != null) {
                throw new InvalidInputException(
                        "listen", "is a port, which has no socket-group or socket-mode", "Listen on unix:/PATH");
            }
            InetSocketAddress port = new InetSocketAddress(tcp.host(), tcp.port());
            if (port.isUnresolved()) {
                throw new UnknownHostException("its host is not known");
            }
            bound = port;
            file = null;
            access = Access.of(Audience.of(port.getAddress()));
        } else {
            file = new SocketFile(Path.of(((Address.Unix) address).path()));
            bound = UnixDomainSocketAddress.of(file.path());
        }
    }

    /**
     * Shows that it can be opened, without taking a connection. A socket that is given no group takes that of the
     * servers' sockets, since the proxy was using those.
     */
    void prepare(List<Address> servers) throws IOException {
        try (SocketChannel trial =
                file == null ? SocketChannel.open() : SocketChannel.open(StandardProtocolFamily.UNIX)) {
            if (file == null) {
                trial.setOption(StandardSocketOptions.SO_REUSEADDR, true).bind(bound);
                return;
            }
            group = settings.socketGroup() != null ? settings.socketGroup() : groupOf(servers);
            file.deleteIfStale();
            trial.bind(bound);
            try {
                file.restrict(settings.mode(), group);
                access = file.access();
            } finally {
                file.delete();
            }
        }
    }

    private static @Nullable String groupOf(List<Address> servers) {
        try {
            return servers.stream().findFirst().orElse(null) instanceof Address.Unix unix
                    ? new SocketFile(Path.of(unix.path())).access().group()
                    : null;
        } catch (IOException notThere) {
            return null;
        }
    }

    ServerSocketChannel open() throws IOException {
        ServerSocketChannel channel =
                file == null ? ServerSocketChannel.open() : ServerSocketChannel.open(StandardProtocolFamily.UNIX);
        try {
            channel.bind(bound, BACKLOG).configureBlocking(false);
            if (file != null) {
                file.restrict(settings.mode(), group);
            }
            return channel;
        } catch (IOException failure) {
            channel.close();
            throw failure;
        }
    }

    /** From now on, nobody can connect to a Unix socket. */
    void unlink() {
        if (file != null) {
            file.delete();
        }
    }

    /** On every address of the machine, a relay that runs code takes only peers from a private one. */
    boolean admits(Audience peer) {
        return settings.protocol() == Protocol.HTTP
                || peer.compareTo(access.audience()) <= 0
                || requireNonNullElse(settings.behindProxy(), false);
    }

    /** @throws InvalidInputException if the relay would open this server to more users than can reach it now */
    void requireNoWiderThan(SocketAddress server) throws IOException {
        if (settings.protocol() == Protocol.HTTP) {
            return;
        }
        Access own = access;
        Access theirs = server instanceof InetSocketAddress port
                ? Access.of(port.getAddress().isAnyLocalAddress() ? Audience.MACHINE : Audience.of(port.getAddress()))
                : new SocketFile(((UnixDomainSocketAddress) server).getPath()).access();
        if (own.audience().compareTo(theirs.audience()) > 0) {
            throw wider(
                    own.audience().toString(),
                    theirs,
                    theirs.audience() == Audience.SOME_USERS
                            ? "Listen on a socket such as unix:/run/usher/php.sock, with the mode 0660"
                            : "Listen on an address that is no more open than the server's, or on a socket");
        }
        if (theirs.audience() == Audience.SOME_USERS
                && settings.socketGroup() == null
                && own.group() != null
                && !own.ownersGroup()
                && !own.group().equals(theirs.group())) {
            throw wider(
                    "the group " + own.group(),
                    theirs,
                    "Name the proxy's group with socket-group, or give the socket-mode 0600");
        }
    }

    private InvalidInputException wider(String audience, Access server, String fix) {
        return new InvalidInputException(
                "listen",
                address + " would let " + audience + " run code on a " + settings.protocol()
                        + " server that is open to " + server.audience(),
                fix);
    }

    /** Its address and, if it is a socket for one group, that group. */
    String withAccess() {
        return access.group() == null ? toString() : this + ", for the group " + access.group();
    }

    @Override
    public String toString() {
        return address.toString();
    }
}
