package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.proxy.ProxyConfigTemplate.Target;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.TestConfig;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.springframework.util.FileSystemUtils;

/**
 * What each way in costs: its requests a second on 16 connections, and its median on one, beside those of its proxy
 * alone. The servers are nginx's fixed reply. The ways take turns. A rate is the mean over the rounds, and a
 * time is the median. Needs wrk.
 * <pre>bench/run ways [ROUNDS]</pre>
 */
public final class Ways {
    /** On two cores, Java's compiler needs this many seconds of traffic for each kind of request. */
    private static final int WARM_SECONDS = 20;

    private final Path folder;
    private final List<ChildProcess> processes = new ArrayList<>();
    private final List<Way> ways = new ArrayList<>();
    private final List<String> servers = new ArrayList<>();
    private ChildProcess usher;

    /** @param alone the way that it is set against, or null */
    private record Way(String name, int port, Way alone, List<Wrk> busy, List<Wrk> idle) {
        Wrk run(int connections, int seconds) throws IOException {
            return Wrk.run("http://127.0.0.1:" + port + "/", connections, seconds);
        }

        double rate() {
            return busy.stream().mapToDouble(Wrk::perSecond).average().orElseThrow();
        }

        double micros() {
            return idle.stream().mapToDouble(Wrk::medianMicros).sorted().toArray()[idle.size() / 2];
        }
    }

    private Ways(Path folder) {
        this.folder = folder;
    }

    public static void main(String[] arguments) throws IOException {
        Ways bench = new Ways(ChildProcess.openToAll(Files.createTempDirectory("usher-ways")));
        try {
            bench.start();
            bench.measure(arguments.length > 0 ? Integer.parseInt(arguments[0]) : 5);
        } finally {
            bench.processes.forEach(ChildProcess::close);
            FileSystemUtils.deleteRecursively(bench.folder);
        }
    }

    private int started(ChildProcess process) {
        processes.add(process);
        return process.port();
    }

    private Way add(String name, int port, Way alone) {
        ways.add(new Way(name, port, alone, new ArrayList<>(), new ArrayList<>()));
        return ways.get(ways.size() - 1);
    }

    private void start() throws IOException {
        servers.add("127.0.0.1:" + ExternalTools.freePort());
        servers.add("127.0.0.1:"
                + started(ChildProcess.nginx(
                        folder.resolve("servers"),
                        "keepalive_requests 1000000000; server { listen PORT; listen " + servers.get(0)
                                + "; return 200 ok; }")));
        int relay = ExternalTools.freePort();
        int keeping = relay + 1;
        usher = ChildProcess.java(
                folder,
                Usher.class,
                "--usher.relays.web.listen=" + relay,
                "--usher.relays.kept.listen=" + keeping,
                "--usher.relays.kept.keep-alive=true");
        started(usher);
        List.of("web", "kept").forEach(system -> usher.client().put(system, system()));
        List<String> toRelay = List.of("127.0.0.1:" + relay);
        int inner = ExternalTools.freePort();

        Way nginx = add("nginx alone", nginx("", servers, false), null);
        Way warm = add("The relay alone", relay, nginx);
        add("nginx, then the relay", nginx("", toRelay, true), nginx);
        Way asks = add(
                "nginx with the inner server",
                nginx(config(inner).writeInclude(), List.of("127.0.0.1:" + inner), true),
                nginx);
        add("nginx as printed", printed(Target.NGINX), nginx);
        Way kept = add("nginx alone, kept alive", nginx("", servers, true), null);
        Way warmKept = add("The relay alone, kept alive", keeping, kept);
        Way haproxy = add("HAProxy alone", haproxy(servers, "option http-server-close"), null);
        add("HAProxy, then the relay", haproxy(toRelay, ""), haproxy);
        add("HAProxy as printed", printed(Target.HAPROXY), haproxy);
        Way caddy = add("Caddy alone", caddy(servers, "keepalive off"), null);
        add("Caddy, then the relay", caddy(toRelay, ""), caddy);
        add("Caddy as printed", printed(Target.CADDY), caddy);
        for (Way way : List.of(warm, asks, warmKept, warm)) {
            way.run(16, WARM_SECONDS);
        }
    }

    private String system() {
        return "learn: true\nhold: true\nservers: " + TestSystem.serversAt(servers);
    }

    private ProxyConfigTemplate config(int port) {
        return new TestConfig("web", TestSystem.definition("%s", system()))
                .usherPort(usher.port())
                .on(port);
    }

    private Path newFolder() throws IOException {
        return ChildProcess.openToAll(Files.createTempDirectory(folder, "proxy"));
    }

    private int printed(Target target) throws IOException {
        int port = ExternalTools.freePort();
        return started(ChildProcess.proxy(newFolder(), target, port, config(port), UnaryOperator.identity()));
    }

    private static String each(List<String> addresses, String format) {
        return addresses.stream().map(format::formatted).collect(Collectors.joining());
    }

    /** Like the relay, it has a worker for each core. */
    private int nginx(String include, List<String> upstream, boolean keepAlive) throws IOException {
        return started(ChildProcess.nginx(
                newFolder(),
                "worker_processes auto;",
                "\n" + include + "keepalive_requests 1000000000; upstream app { least_conn; "
                        + each(upstream, "server %s; ")
                        + (keepAlive ? "keepalive 64;" : "")
                        + "} server { listen PORT; location / { proxy_pass http://app; proxy_http_version 1.1; proxy_set_header Connection "
                        + (keepAlive ? "''" : "close") + "; } }"));
    }

    private int haproxy(List<String> upstream, String option) throws IOException {
        int port = ExternalTools.freePort();
        Path own = newFolder();
        Files.writeString(
                own.resolve(Target.HAPROXY.file),
                "defaults\n mode http\n timeout connect 2s\n timeout client 60s\n timeout server 60s\nlisten web\n bind 127.0.0.1:"
                        + port + "\n balance leastconn\n " + option + "\n" + each(upstream, " server %1$s %1$s\n"));
        return started(ChildProcess.proxyIn(own, Target.HAPROXY, port));
    }

    private int caddy(List<String> upstream, String option) throws IOException {
        int port = ExternalTools.freePort();
        Path own = newFolder();
        Files.writeString(
                own.resolve(Target.CADDY.file),
                "{\nadmin off\n}\n:" + port + " {\nbind 127.0.0.1\nreverse_proxy" + each(upstream, " %s")
                        + " {\nlb_policy least_conn\ntransport http {\n" + option + "\n}\n}\n}\n");
        return started(ChildProcess.proxyIn(own, Target.CADDY, port));
    }

    private void measure(int rounds) throws IOException {
        for (int round = 0; round < rounds; round++) {
            for (Way way : ways) {
                way.busy.add(way.run(16, 3));
                way.idle.add(way.run(1, 1));
            }
        }
        Timing.print("%-30s %9s %11s %10s %9s", "", "a second", "over alone", "median us", "added us");
        for (Way way : ways) {
            Way alone = way.alone == null ? way : way.alone;
            Timing.print(
                    "%-30s %,9.0f %11.2f %10.0f %9.0f",
                    way.name, way.rate(), way.rate() / alone.rate(), way.micros(), way.micros() - alone.micros());
        }
    }
}
