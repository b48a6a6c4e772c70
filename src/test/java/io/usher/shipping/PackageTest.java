package io.usher.shipping;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.CommandRun;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The Debian package's script, unit and settings, with a temporary directory in place of the root. */
class PackageTest {
    @TempDir
    Path root;

    private String read(String file) throws IOException {
        return Files.readString(Path.of("src/main/deb", file)).replaceAll("/(etc|var|run)/", root + "/$1/");
    }

    /** The commands that need root do nothing here. */
    private void install() throws IOException {
        String script = "getent() { :; }; chgrp() { :; }\n" + read("control/postinst");
        Process shell = new ProcessBuilder("sh", "-c", script, "postinst", "configure").start();
        assertThat(shell.onExit().join().exitValue()).isZero();
    }

    @Test
    void theServiceHasATokenOfItsOwnAndItsSampleRelayRefusesNothing() throws IOException {
        Path etc = Files.createDirectories(root.resolve("etc/usher/systems")).getParent();
        String uncommented = read("usher.yaml")
                .replaceAll("(?m)^  # (relays:|  )", "  $1")
                .replace("8000", "" + ExternalTools.freePort())
                .replaceAll("10\\.0\\.0\\.(\\d):9000", "127.0.0.1:$1");
        Path settings = Files.writeString(etc.resolve("usher.yaml"), uncommented);
        install();
        String token = Files.readString(etc.resolve("token"));
        install();
        assertThat(etc.resolve("token")).hasContent(token).content().matches("\\p{XDigit}{48}");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(etc.resolve("token"))))
                .isEqualTo("rw-r-----");
        assertThat(CommandRun.run("console", "--settings", settings).out())
                .isEqualToIgnoringNewLines("http://127.0.0.1:8080/#token=" + token);

        String[] flags = StringUtils.substringBetween(read("usher.service"), "ExecStart=/usr/bin/usher ", "\n")
                .split(" ");
        try (RunningService usher = new RunningService(root.resolve("data"), flags)) {
            assertThat(Stream.of(usher.post("web/drain", "server: '127.0.0.1:1'"), usher.get("/v1/systems/web/state")))
                    .allMatch(reply -> reply.status() == 401);
            assertThat(usher.get("/v1/systems/web", "X-Usher-Token", token).text())
                    .contains("127.0.0.1:2")
                    .doesNotContain("patience");
        }
    }
}
