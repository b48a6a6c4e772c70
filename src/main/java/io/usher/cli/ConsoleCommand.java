package io.usher.cli;

import io.usher.document.FileErrors;
import io.usher.model.server.Address;
import io.usher.model.validation.InvalidInputException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;
import java.util.Set;
import org.apache.commons.lang3.StringUtils;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.env.YamlPropertySourceLoader;
import org.springframework.core.io.ByteArrayResource;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Prints a link that opens the installed service's console. */
@Command(
        name = "console",
        description = "Prints a link to the console of the package's service, with its token. Run it with sudo.")
final class ConsoleCommand implements Runnable {
    private final Terminal terminal;

    @Option(
            names = "--settings",
            paramLabel = "FILE",
            description = "The service's settings, with its token beside them (default: ${DEFAULT-VALUE}).")
    Path settings = Path.of("/etc/usher/usher.yaml");

    ConsoleCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        Path file = settings;
        try {
            Binder given = new Binder(ConfigurationPropertySources.from(
                    new YamlPropertySourceLoader().load("settings", new ByteArrayResource(Files.readAllBytes(file)))));
            String host = given.bind("server.address", String.class).orElse("127.0.0.1");
            Address console = new Address.Tcp(
                    Set.of("0.0.0.0", "::").contains(host) ? "localhost" : host,
                    given.bind("server.port", Integer.class).orElse(8080));
            Properties variables = new Properties();
            file = settings.resolveSibling("../default/usher").normalize();
            if (Files.exists(file)) {
                variables.load(new StringReader(Files.readString(file)));
            }
            String token = variables.getProperty(
                    "USHER_TOKEN", given.bind("usher.token", String.class).orElse(null));
            if (token == null) {
                file = settings.resolveSibling("token");
                token = Files.readString(file);
            }
            terminal.out().println("http://" + console + "/#token=" + StringUtils.strip(token, " \r\n\"'"));
        } catch (IOException failure) {
            throw new InvalidInputException(
                    "",
                    file + " cannot be read: " + FileErrors.reason(failure),
                    "Install the package, and run this with sudo");
        }
    }
}
