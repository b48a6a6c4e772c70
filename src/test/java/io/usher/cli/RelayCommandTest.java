package io.usher.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.usher.testing.CommandRun;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.WebApplication;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RelayCommandTest {
    @TempDir
    Path folder;

    private static CommandRun relay(String arguments) {
        return CommandRun.run((Object[]) ("relay " + arguments).split(" "));
    }

    @Test
    void itsOptionsBecomeSettings() {
        assertThat(relay("a:1,[::1]:2 --listen 8000 --protocol FastCGI --server.port=1 --keep-alive unix:/b.sock")
                        .out())
                .isEqualTo(
                        "--server.port=1 @listen=8000 @servers=a:1,[::1]:2,unix:/b.sock @protocol=fastcgi @keep-alive=true"
                                .replace("@", "--usher.relays.web."));
        assertThat(relay("a:1 --listen 8000 --patience 2.5 --client-header X-Real-IP")
                        .out())
                .endsWith("web.patience=2500ms --usher.relays.web.client-header=X-Real-IP");
        assertThat(relay("a:1 --listen unix:/a --socket-group www-data --socket-mode 600")
                        .out())
                .endsWith("web.socket-group=www-data --usher.relays.web.socket-mode=0600");
    }

    @ParameterizedTest
    @CsvSource({
        "--listen 8000, SERVER",
        "a:1, --listen",
        "--listen 70000 a:1, --listen",
        "--listen 8000 9000, is not an address",
        "--listen 8000 https://a:443, no TLS",
        "--listen 8000 unix:app.sock, whole path",
        "--listen 8000 a:1 --patience 0, --patience",
        "--listen 8000 a:1 --client-header a;b, --client-header",
        "--listen unix:/a a:1 --socket-mode rw, --socket-mode",
        "--listen 8000 a:1 --keepalive, --keepalive"
    })
    void aMistakeIsNamedAndStartsNothing(String arguments, String named) {
        CommandRun run = relay(arguments);
        assertThat(run.exit()).isEqualTo(2);
        assertThat(run.err()).contains(named);
        assertThat(run.out()).isEmpty();
    }

    @Test
    void aRelayMayLeadNeitherToItselfNorToUshersOwnApi() {
        int port = ExternalTools.freePort();
        assertThatThrownBy(() -> start("listen=" + port, "servers=localhost:" + port))
                .hasStackTraceContaining("is the relay itself");
        assertThatThrownBy(() -> new RunningService(
                        folder,
                        "--server.port=" + port,
                        "--usher.relays.web.listen=" + (port + 1),
                        "--usher.relays.web.servers=127.0.0.1:" + port))
                .hasStackTraceContaining("its own API");
    }

    @Test
    void aFileOfTheSameNameIsRefusedAndTheListedServersGoOnServing() throws IOException {
        Path systems = Files.createDirectory(folder.resolve("systems"));
        Path file = Files.writeString(systems.resolve("web.yaml"), "{learn: true, servers: [{id: b}]}");
        try (RunningService usher = new RunningService(
                folder,
                "--usher.systems-dir=" + systems,
                "--usher.relays.web.listen=" + ExternalTools.freePort(),
                "--usher.relays.web.servers=127.0.0.1:1")) {
            assertThat(usher.get("/v1/systems/web").text()).contains("both define it", "127.0.0.1:1");
            Files.delete(file);
            RunningService.await(() -> usher.get("/v1/systems/web").text(), view -> !view.contains("both define it"));
            assertThat(usher.get("/v1/systems/web").text()).contains("\"ready\"", "127.0.0.1:1");
        }
    }

    private RunningService start(String first, String second) {
        return new RunningService(folder, "--usher.relays.web." + first, "--usher.relays.web." + second);
    }

    @Test
    void onlyASocketThatNobodyListensOnIsReplaced() throws IOException {
        Path socket = Files.writeString(folder.resolve("relay.sock"), "data");
        assertThatThrownBy(() -> start("listen=unix:" + socket, "servers=127.0.0.1:1"))
                .hasStackTraceContaining("cannot be opened");
        assertThat(socket).hasContent("data");
        Files.delete(socket);
        try (ServerSocketChannel other = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            other.bind(UnixDomainSocketAddress.of(socket));
            assertThatThrownBy(() -> start("listen=unix:" + socket, "servers=127.0.0.1:1"))
                    .hasStackTraceContaining("cannot be opened");
        }
        try (WebApplication server = new WebApplication();
                RunningService usher = start("listen=unix:" + socket, "servers=127.0.0.1:" + server.port());
                SocketChannel client = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
            assertThat(client.isConnected()).isTrue();
            assertThat(usher.get("/v1/systems").json().findValuesAsString("source"))
                    .containsExactly("settings");
        }
    }
}
