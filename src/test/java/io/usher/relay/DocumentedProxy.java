package io.usher.relay;

import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.commons.lang3.StringUtils;

/** A real proxy, with the lines that the docs give for it. */
enum DocumentedProxy {
    NGINX("nginx", "nginx"),
    /** One of 1.29.7 or later, which speaks HTTP/1.1 to its upstreams and keeps its connections. */
    NGINX_CURRENT("nginx-current", "nginx"),
    HAPROXY("haproxy", "haproxy"),
    CADDY("caddy", "caddyfile"),
    TRAEFIK("traefik", "toml");

    private final String program;
    private final String language;

    DocumentedProxy(String program, String language) {
        this.program = program;
        this.language = language;
    }

    /** Debian has neither Traefik nor a current nginx, so those two are never required. */
    boolean available() {
        return (this != NGINX_CURRENT && this != TRAEFIK)
                || ExternalTools.find(program).isPresent();
    }

    /** The arguments are ports on loopback. */
    ChildProcess start(Path parent, int relay, int console, int first, int second) throws IOException {
        Path folder = Files.createDirectories(parent.resolve(program));
        String lines = StringUtils.replaceEach(
                StringUtils.substringBetween(
                        Files.readString(Path.of("docs/joining.md")), "```" + language + "\n", "```"),
                new String[] {"8000", "8080", "10.0.0.1:9000", "10.0.0.2:9000"},
                new String[] {"" + relay, "" + console, "127.0.0.1:" + first, "127.0.0.1:" + second});
        int port = ExternalTools.freePort();
        switch (this) {
            case NGINX, NGINX_CURRENT:
                return ChildProcess.nginx(
                        ExternalTools.require(program),
                        folder,
                        "user nobody nogroup;",
                        lines + "server { listen PORT; location / { proxy_pass http://app; } }");
            case HAPROXY:
                Files.writeString(
                        folder.resolve(Target.HAPROXY.file),
                        lines.replace(
                                        "defaults\n",
                                        "defaults\n mode http\n timeout connect 2s\n timeout client 60s\n timeout server 60s\n")
                                + "frontend web\n bind 127.0.0.1:" + port + "\n default_backend app\n");
                return ChildProcess.proxyIn(folder, Target.HAPROXY, port);
            case CADDY:
                Files.writeString(
                        folder.resolve(Target.CADDY.file),
                        "{\nadmin off\n}\n:" + port + " {\nbind 127.0.0.1\n" + lines + "}\n");
                return ChildProcess.proxyIn(folder, Target.CADDY, port);
            default:
                Files.writeString(
                        folder.resolve("site.toml"),
                        "[http.routers.site]\nrule = \"PathPrefix(`/`)\"\nservice = \"app\"\n" + lines);
                return ChildProcess.of(
                        folder,
                        port,
                        ExternalTools.require(program).toString(),
                        "--global.checkNewVersion=false",
                        "--global.sendAnonymousUsage=false",
                        "--entryPoints.web.address=127.0.0.1:" + port,
                        "--providers.file.filename=site.toml");
        }
    }
}
