package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who can reach a server through a relay. The server's socket is for its group alone, as php-fpm's is. */
class RelayAccessTest {
    @TempDir
    Path folder;

    private Path php;
    private Path own;
    private ServerSocketChannel server;
    private final int port = ExternalTools.freePort();

    @BeforeEach
    void listen() throws IOException {
        php = ChildProcess.openToAll(folder).resolve("php.sock");
        own = folder.resolve("relay.sock");
        server = ServerSocketChannel.open(StandardProtocolFamily.UNIX).bind(UnixDomainSocketAddress.of(php));
        Files.setAttribute(php, "unix:mode", 0660);
    }

    @AfterEach
    void close() throws IOException {
        server.close();
    }

    private RunningService start(String settings) {
        return new RunningService(
                folder.resolve("data"),
                Stream.of(settings.replace("PHP", "unix:" + php)
                                .replace("OWN", "unix:" + own)
                                .replace("PORT", "" + port)
                                .split(" "))
                        .map(setting -> setting.startsWith("--") ? setting : "--usher.relays.web." + setting)
                        .toArray(String[]::new));
    }

    private String access() throws IOException {
        PosixFileAttributes file = Files.readAttributes(own, PosixFileAttributes.class);
        return PosixFilePermissions.toString(file.permissions()) + " "
                + file.group().getName();
    }

    @ParameterizedTest
    @CsvSource({
        "protocol=fastcgi, rw-rw---- daemon",
        "socket-group=bin socket-mode=432, rw-rw---- bin",
        "socket-mode=0666, rw-rw-rw- daemon"
    })
    void itsSocketIsForTheGroupOfTheServersUnlessItIsToldOtherwise(String settings, String access) throws IOException {
        assumeTrue(System.getProperty("user.name").equals("root"), "Only root may give a file to any group");
        Files.setAttribute(
                php,
                "posix:group",
                php.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByGroupName("daemon"));
        try (RunningService usher = start("listen=OWN servers=PHP " + settings)) {
            assertThat(access()).isEqualTo(access);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "protocol=fastcgi listen=PORT servers=PHP, every user of this machine run code",
        "protocol=uwsgi listen=OWN socket-mode=666 servers=PHP, every user of this machine run code",
        "protocol=fastcgi listen=0.0.0.0:PORT servers=127.0.0.1:1, the private network run code",
        "protocol=fastcgi listen=0.0.0.0:PORT servers=0.0.0.0:1, the private network run code",
        "listen=OWN socket-group=no-such-group servers=PHP, no such group",
        "listen=PORT socket-mode=0660 servers=PHP, is a port"
    })
    void settingsThatOpenItWiderThanItsServerAreRefused(String settings, String message) {
        assertThatThrownBy(() -> start(settings)).hasStackTraceContaining(message);
        assertThat(ExternalTools.accepts(port)).isFalse();
        assertThat(own).doesNotExist();
    }

    @Test
    void aServerThatIsDefinedLaterIsNotOpenedWiderEither() throws IOException {
        Files.setAttribute(php, "unix:mode", 0666);
        Files.setAttribute(folder, "unix:mode", 0750);
        try (RunningService usher = start("protocol=uwsgi listen=PORT");
                ServerSocket open = Wire.listen()) {
            usher.put("web", "learn: true\nservers: [{id: a, address: '" + Wire.address(open) + "'}]");
            RunningService.await(() -> ExternalTools.accepts(port), accepting -> accepting);
            usher.put("web", "learn: true\nservers: [{id: a, address: 'unix:" + php + "'}]");
            try (Wire user = Wire.to(port).raw("\0\0\0\0")) {
                assertThat(user.rest()).isEmpty();
            }
            RunningService.await(() -> ExternalTools.accepts(port), accepting -> !accepting);
            assertThat(server.configureBlocking(false))
                    .satisfies(unused -> assertThat(server.accept()).isNull());
        }
    }

    @Test
    void aBarePortStaysOnLoopbackWhereverTheConsoleIs() throws IOException {
        try (RunningService usher = start("--server.address=0.0.0.0 listen=PORT servers=PHP")) {
            assertThat(ExternalTools.accepts(port)).isTrue();
            assertThatThrownBy(() -> new Socket("127.0.0.2", port)).isInstanceOf(ConnectException.class);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "::1, MACHINE",
        "10.1.2.3, NETWORK",
        "100.64.0.1, NETWORK",
        "fd00::1, NETWORK",
        "100.128.0.1, INTERNET",
        "192.0.2.1, INTERNET",
        "2001:db8::1, INTERNET"
    })
    void anAddressShowsHowFarAwayItIs(String address, Audience audience) throws IOException {
        assertThat(Audience.of(InetAddress.getByName(address))).isEqualTo(audience);
    }
}
