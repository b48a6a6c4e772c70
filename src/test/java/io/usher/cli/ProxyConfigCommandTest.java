package io.usher.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.proxy.ProxyConfigTemplate;
import io.usher.testing.CommandRun;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.lang3.StringUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ProxyConfigCommandTest {
    /** The default on Linux. */
    private static final String INNER = "127.0.80.1:8000";

    @ParameterizedTest
    @EnumSource(ProxyConfigTemplate.Target.class)
    void theExamplesAreWhatTheCommandPrints(ProxyConfigTemplate.Target target) throws IOException {
        Path example = Path.of("examples", "proxies", target.file);
        String printed = CommandRun.run("config", target, "--system", "examples/web.yaml", "--inner", INNER)
                .out();
        if (Boolean.getBoolean("examples.update")) {
            Files.writeString(example, printed);
        }
        assertThat(example)
                .as("stale; run: mvn test -Dtest=ProxyConfigCommandTest -Dexamples.update")
                .hasContent(printed);
        assertThat(printed).doesNotContain("<<");
    }

    @ParameterizedTest
    @CsvSource({
        "nginx, 'max_fails=0; keepalive 64; }', 4, 0",
        "haproxy, http-server-close, 0, 1",
        "caddy, keepalive off, 0, 1"
    })
    void keepAliveToTheServersIsOffUnlessItIsAskedFor(String proxy, String sign, int with, int without) {
        assertThat(StringUtils.countMatches(
                        CommandRun.run("config", proxy, "--system", "examples/web.yaml", "--keep-alive")
                                .out(),
                        sign))
                .isEqualTo(with);
        assertThat(StringUtils.countMatches(
                        CommandRun.run("config", proxy, "--system", "examples/web.yaml")
                                .out(),
                        sign))
                .isEqualTo(without);
    }

    @Test
    void twoServersWithOneAddressGetAWarning() {
        CommandRun run = CommandRun.withInput(
                "---\n{learn: true, servers: [{id: a, address: 'h:80'}, {id: b, address: 'h:80'}]}",
                "config",
                "nginx",
                "--system",
                "-",
                "--name",
                "web");
        assertThat(run.exit()).isZero();
        assertThat(run.err()).contains("'a' and 'b' have the same address");
    }

    @Test
    void noTextOfAUsersBecomesConfig() {
        String system = "{learn: true, servers: [{id: 'x\"; } evil {', address: '%s'}]}";
        for (ProxyConfigTemplate.Target target : ProxyConfigTemplate.Target.values()) {
            assertThat(CommandRun.withInput(
                                    "---\n" + system.formatted("a:80"),
                                    "config",
                                    target,
                                    "--system",
                                    "-",
                                    "--name",
                                    "web")
                            .out())
                    .isNotEmpty()
                    .doesNotContain("evil");
        }
        assertThat(CommandRun.withInput(
                                "---\n" + system.formatted("a:80; evil"),
                                "config",
                                "nginx",
                                "--system",
                                "-",
                                "--name",
                                "web")
                        .err())
                .contains("servers[0].address");
        for (String flag : List.of("--name", "--token", "--listen", "--usher", "--script")) {
            assertThat(CommandRun.run("config", "nginx", "--system", "examples/web.yaml", flag, "a\"; evil")
                            .exit())
                    .as(flag)
                    .isEqualTo(2);
        }
    }

    @Test
    void theConfigOfTheComposeFileIsWhatTheCommandPrints() throws IOException {
        Path example = Path.of("examples/fleet/nginx.conf");
        String printed = CommandRun.run(
                        "config",
                        "nginx",
                        "--system",
                        "examples/fleet/web.yaml",
                        "--token",
                        "example",
                        "--dns-server",
                        "127.0.0.11",
                        "--inner",
                        INNER)
                .out();
        if (Boolean.getBoolean("examples.update")) {
            Files.writeString(example, printed);
        }
        assertThat(example).hasContent(printed);
        assertThat(printed).contains("resolver 127.0.0.11:53", "backend:9000");
    }
}
