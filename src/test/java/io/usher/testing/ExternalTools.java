package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Programs that some tests need. Where one is missing they skip, unless USHER_REQUIRE_TOOLS is set, as in CI. */
public final class ExternalTools {
    /** A server takes seconds to open its port, and meanwhile no other test may be given it. */
    private static final Set<Integer> GIVEN_PORTS = ConcurrentHashMap.newKeySet();

    private ExternalTools() {}

    public static Optional<Path> find(String program) {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    public static Path require(String program) {
        assertThat(find(program).isPresent() || System.getenv("USHER_REQUIRE_TOOLS") == null)
                .as("%s is installed", program)
                .isTrue();
        if (find(program).isEmpty()) {
            System.err.println("Skipped: " + program + " is not installed");
            Assumptions.abort(program + " is not installed");
        }
        return find(program).orElseThrow();
    }

    /** A program whose name may end in its version, as Debian's php-fpm8.2 does. */
    public static Path requireAnyVersion(String program) {
        String[] named = new File("/usr/sbin").list((folder, name) -> name.matches(program + "[\\d.]+"));
        return require(named == null || named.length == 0 ? program : named[0]);
    }

    /** Whether anything takes a connection on this loopback port. */
    public static boolean accepts(int port) {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            return socket.isConnected();
        } catch (IOException refused) {
            return false;
        }
    }

    /** A loopback port that is free, as is the next one. */
    public static int freePort() {
        while (true) {
            // Below the ports that the system hands out by itself.
            int port = 20_000 + 2 * new SecureRandom().nextInt(5000);
            try (ServerSocket one = new ServerSocket(port);
                    ServerSocket next = new ServerSocket(one.getLocalPort() + 1)) {
                if (GIVEN_PORTS.add(port)) {
                    return next.getLocalPort() - 1;
                }
            } catch (IOException taken) {
                continue;
            }
        }
    }
}
