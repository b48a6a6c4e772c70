package io.usher.cli;

import io.usher.model.server.Address;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import io.usher.relay.RelaySettings;
import io.usher.relay.protocol.Protocol;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Unmatched;

/** Turns its options into the settings of a service with one relay. */
@Command(
        name = "relay",
        description =
                "Starts the service with a relay, which passes each request to the server that Usher chooses. Its system is named web, and learns and holds.",
        footerHeading =
                "%nAny setting of the service may follow, such as --server.port=8081 for the console.%n%nExamples:%n",
        footer = {
            "  relay --listen 8000 10.0.0.1:9000 10.0.0.2:9000",
            "  relay --listen unix:/run/usher/php.sock --protocol fastcgi unix:/run/php/php-fpm.sock"
        })
final class RelayCommand implements Runnable {
    private static final String SETTING = "--usher.relays.web.";

    private final Consumer<List<String>> service;

    @Option(
            names = "--listen",
            required = true,
            paramLabel = "ADDRESS",
            description = "HOST:PORT, unix:/PATH, or a port on 127.0.0.1.")
    String listen = "";

    @Option(
            names = "--socket-group",
            paramLabel = "GROUP",
            description =
                    "The group that may use a unix:/PATH (default: that of the servers' sockets, or Usher's own).")
    @Nullable
    String socketGroup;

    @Option(names = "--socket-mode", paramLabel = "MODE", description = "The mode of a unix:/PATH (default: 0660).")
    @Nullable
    String socketMode;

    @Option(
            names = "--protocol",
            paramLabel = "PROTOCOL",
            description = "${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
    Protocol protocol = Protocol.HTTP;

    @Option(names = "--keep-alive", description = ProxyConfigCommand.KEEP_ALIVE)
    boolean keepAlive;

    @Option(
            names = "--patience",
            paramLabel = "SECONDS",
            description = "How long clients wait. With it, an overloaded site refuses its costliest requests.")
    @Nullable
    Double patience;

    @Option(names = "--client-header", paramLabel = "NAME", description = ProxyConfigCommand.CLIENT_HEADER)
    @Nullable
    String clientHeader;

    @Parameters(paramLabel = "SERVER", arity = "1..*", split = ",", description = "HOST:PORT or unix:/PATH.")
    List<String> servers = List.of();

    @Unmatched
    List<String> others = new ArrayList<>();

    /** @param service takes the settings with which the service is to start */
    RelayCommand(Consumer<List<String>> service) {
        this.service = service;
    }

    @Override
    public void run() {
        Address.toListenOn("listen", listen, "localhost");
        servers.forEach(server -> Address.of("server", server));
        for (String other : others) {
            if (!other.matches("--\\w+\\.[^=]+=.*")) {
                throw new InvalidInputException(
                        "",
                        MessageText.quote(other) + " is not an option of relay, nor a setting with its value",
                        "Write a setting as in --server.port=8081, or see relay --help");
            }
        }
        List<String> settings = new ArrayList<>(others);
        settings.add(SETTING + "listen=" + listen);
        settings.add(SETTING + "servers=" + String.join(",", servers));
        if (socketGroup != null) {
            settings.add(SETTING + "socket-group=" + socketGroup);
        }
        if (socketMode != null) {
            settings.add(
                    SETTING + "socket-mode=0" + Integer.toOctalString(RelaySettings.mode("socket-mode", socketMode)));
        }
        if (protocol != Protocol.HTTP) {
            settings.add(SETTING + "protocol=" + protocol);
        }
        if (keepAlive) {
            settings.add(SETTING + "keep-alive=true");
        }
        if (patience != null) {
            settings.add(
                    SETTING + "patience=" + (long) Math.ceil(1000 * Require.positive("patience", patience)) + "ms");
        }
        if (clientHeader != null) {
            settings.add(SETTING + "client-header=" + Require.header("client-header", clientHeader));
        }
        service.accept(settings);
    }
}
