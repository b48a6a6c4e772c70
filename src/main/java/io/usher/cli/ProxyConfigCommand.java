package io.usher.cli;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Server;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.proxy.ProxyConfigTemplate;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints a proxy's config. */
@Command(
        name = "config",
        description = "Prints a proxy's config for a system whose servers have addresses.",
        footerHeading = "%nExamples:%n",
        footer = {
            "  config nginx --include --system systems/web.yaml --listen 8001 > /etc/nginx/conf.d/usher.conf",
            "  config nginx --system systems/web.yaml --listen 8000 > nginx.conf",
            "  config haproxy --system systems/web.yaml > haproxy.cfg",
            "  config haproxy-lua --system systems/web.yaml > usher.lua"
        })
final class ProxyConfigCommand implements Runnable {
    static final String KEEP_ALIVE =
            "Keep connections to the servers open between requests. Leave it off where an idle connection ties up a thread, as in Puma.";

    static final String CLIENT_HEADER =
            "The header that names a request's client, in place of its address. Name only one that clients cannot set as they like.";

    private final Terminal terminal;

    @Parameters(paramLabel = "PROXY", description = "${COMPLETION-CANDIDATES}.")
    ProxyConfigTemplate.Target target = ProxyConfigTemplate.Target.NGINX;

    @Option(names = "--system", required = true, paramLabel = "FILE", description = "The system file.")
    Path system = Path.of("-");

    @Option(names = "--name", paramLabel = "NAME", description = "The system's name (default: that of the file).")
    @Nullable
    String name;

    @Option(
            names = "--listen",
            paramLabel = "ADDRESS",
            description =
                    "Where the proxy listens: HOST:PORT, unix:/PATH, or a port on every address (default: ${DEFAULT-VALUE}). With --include, a port is on loopback.")
    String listen = "8000";

    @Option(
            names = "--include",
            description =
                    "For an nginx that exists: print a file to include in http {}. The site's upstream then has the address of --listen as its only server.")
    boolean include;

    @Option(
            names = "--inner",
            paramLabel = "ADDRESS",
            description =
                    "Where the inner server of a whole nginx config listens (default: on Linux, the port of --listen on 127.0.80.1, and elsewhere the next port on 127.0.0.1).")
    @Nullable
    String inner;

    @Option(
            names = "--usher",
            paramLabel = "HOST:PORT",
            description = "Where Usher listens (default: ${DEFAULT-VALUE}).")
    String usher = "127.0.0.1:8080";

    @Option(names = "--token", paramLabel = "TOKEN", description = "The value of usher.token, if it is set.")
    @Nullable
    String token;

    @Option(
            names = "--script",
            paramLabel = "FILE",
            description = "Where HAProxy finds the Lua script (default: ${DEFAULT-VALUE}).")
    String script = "usher.lua";

    @Option(names = "--keep-alive", description = KEEP_ALIVE)
    boolean keepAlive;

    @Option(names = "--client-header", paramLabel = "NAME", description = CLIENT_HEADER)
    @Nullable
    String clientHeader;

    @Option(
            names = {"--dns-server", "--usher.dns-server"},
            paramLabel = "HOST:PORT",
            description =
                    "Where the proxy looks up the servers of a system with discover (default: this machine's DNS server).")
    @Nullable
    String dnsServer;

    ProxyConfigCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        SystemDefinition definition = terminal.readSystem(system);
        String named = requireNonNullElse(name, system.getFileName().toString().replaceFirst("\\.[^.]*$", ""));
        if (include && target != ProxyConfigTemplate.Target.NGINX) {
            throw new InvalidInputException(
                    "include", "is only for nginx", "To join a site behind " + target + ", use the relay command");
        }
        ProxyConfigTemplate config = new ProxyConfigTemplate(
                named,
                definition,
                listen,
                usher,
                token,
                script,
                keepAlive,
                clientHeader,
                dnsServer,
                inner,
                terminal.err()::println);
        terminal.out().print(include ? config.writeInclude() : config.write(target));
        boolean namesDnsServer =
                target == ProxyConfigTemplate.Target.NGINX || target == ProxyConfigTemplate.Target.HAPROXY;
        if (namesDnsServer && definition.discover() != null && dnsServer == null) {
            terminal.err()
                    .println("The config names this machine's DNS server. If " + target
                            + " runs elsewhere, give --dns-server.");
        }
        Server.addressWarning(definition.servers()).ifPresent(terminal.err()::println);
        if (!definition.learn() && definition.observe() == QueueKnowledge.SIZES) {
            terminal.err()
                    .println(
                            "A proxy knows no sizes, so every job will count as an average one. Add learn: true to the system.");
        }
    }
}
