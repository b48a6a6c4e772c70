package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.springframework.util.FileSystemUtils;

/**
 * Real applications on one core, with the proxies and the clients on another. Plain nginx, a tuned HAProxy and a relay
 * that is told only the address take turns on the same requests. The first round is not counted.
 *
 * <pre>bench/run apps [APP,...|all [TRAFFIC,...|all [ROUNDS]]]</pre>
 *
 * To tune HAProxy, set JAVA_OPTS to such as -Dmaxconn=1,2,3 -Dyields=8,32. Each pair then gets a turn.
 */
public final class Apps {
    /** Enough requests at once to keep the application's core busy, and too few for it to lose by the crowd. */
    private static final int TIMED_CONNECTIONS = 3;

    /** Its throughput is timed for at least this many seconds before each round, since a machine's speed drifts. */
    private static final double TIMED_SECONDS = 4;

    private static final double SETTLING_SECONDS = 0.3;

    private static final String USHER = "Usher's relay";

    private final RealApp app;
    private final Path folder;
    private final ChildProcess server;

    /** The seconds that each target takes alone. */
    private final Map<String, Double> sizes = new HashMap<>();

    private Apps(RealApp app, Path folder, ChildProcess server) throws IOException {
        this.app = app;
        this.folder = folder;
        this.server = server;
        // Caches fill and code is compiled in the first requests.
        throughput(app.targets, TIMED_CONNECTIONS, 2 * TIMED_SECONDS);
        for (String target : app.targets.stream().distinct().toList()) {
            sizes.put(target, 1 / throughput(List.of(target), 1, 0.4));
            Timing.print("%6.1f ms  %s", 1000 * sizes.get(target), target);
        }
    }

    public static void main(String[] arguments) throws IOException {
        int rounds = arguments.length > 2 ? Integer.parseInt(arguments[2]) : 4;
        for (RealApp app : chosen(RealApp.values(), arguments, 0)) {
            Path folder = ChildProcess.openToAll(Files.createTempDirectory("usher-apps"));
            try (ChildProcess server = app.start(folder)) {
                Timing.print("%n%s", app);
                Apps bench = new Apps(app, folder, server);
                for (AppTraffic traffic : chosen(AppTraffic.values(), arguments, 1)) {
                    bench.compare(traffic, rounds);
                }
            } finally {
                FileSystemUtils.deleteRecursively(folder);
            }
        }
    }

    private static <T> List<T> chosen(T[] all, String[] arguments, int place) {
        List<String> names = List.of((arguments.length > place ? arguments[place] : "all").split(","));
        List<T> chosen = Stream.of(all)
                .filter(each -> names.contains("all") || names.contains(each.toString()))
                .toList();
        if (chosen.isEmpty()) {
            throw new IllegalArgumentException(names + " is none of " + List.of(all) + ".");
        }
        return chosen;
    }

    private static InetSocketAddress address(int port) {
        return new InetSocketAddress("127.0.0.1", port);
    }

    /** The requests that it answers in a second, over whole passes through these targets. */
    private double throughput(List<String> targets, int connections, double seconds) throws IOException {
        SocketLoop loop = new SocketLoop();
        List<String> shuffled = new ArrayList<>(targets);
        Collections.shuffle(shuffled, new Random(1));
        List<String> sent = new ArrayList<>();
        Iterator<String> next = Stream.iterate(0, i -> i % targets.size() > 0 || loop.now() < seconds, i -> i + 1)
                .map(i -> shuffled.get(i % targets.size()))
                .iterator();
        for (int i = 0; i < connections; i++) {
            keepAsking(loop, next, sent);
        }
        loop.run(0);
        return sent.size() / loop.now();
    }

    private void keepAsking(SocketLoop loop, Iterator<String> targets, List<String> sent) {
        if (targets.hasNext()) {
            String target = targets.next();
            sent.add(target);
            loop.get("127.0.0.1", address(server.port()), target, 120, status -> {
                if (status != 200) {
                    throw new IllegalStateException(target + " gave the status " + status + ".");
                }
                keepAsking(loop, targets, sent);
            });
        }
    }

    private void compare(AppTraffic traffic, int rounds) throws IOException {
        Map<String, Integer> ports = new LinkedHashMap<>();
        List<ChildProcess> proxies = new ArrayList<>();
        try {
            int port = ExternalTools.freePort();
            String upstream = "127.0.0.1:" + server.port();
            ChildProcess usher = ChildProcess.java(ownFolder(), Usher.class, "relay", "--listen", "" + port, upstream);
            proxies.add(usher);
            proxies.add(ChildProcess.nginx(
                    ownFolder(), "server { listen PORT; location / { proxy_pass http://" + upstream + "; } }"));
            ports.put("nginx", proxies.get(1).port());
            ports.put(USHER, port);
            for (String maxconn :
                    System.getProperty("maxconn", "" + app.maxconn).split(",")) {
                for (String yields : System.getProperty("yields", "32").split(",")) {
                    proxies.add(haproxy(traffic, maxconn, Double.parseDouble(yields)));
                    ports.put(
                            "HAProxy " + maxconn + ", " + yields,
                            proxies.get(proxies.size() - 1).port());
                }
            }
            print(traffic, takeTurns(traffic, ports, rounds));
            Timing.print(
                    "  Usher learned %s",
                    usher.client().get("/v1/systems/web/state").json().at("/servers/0"));
        } finally {
            proxies.forEach(ChildProcess::close);
        }
    }

    private Path ownFolder() throws IOException {
        return ChildProcess.openToAll(Files.createTempDirectory(folder, "proxy"));
    }

    /**
     * HAProxy as an expert sets it for this very traffic. A request yields for a multiple of its route's true size.
     * In a spike the shorter always go first, and the queue has a timeout. A crawler's address goes last.
     */
    private ChildProcess haproxy(AppTraffic traffic, String maxconn, double yields) throws IOException {
        int port = ExternalTools.freePort();
        boolean sheds = traffic == AppTraffic.SPIKE;
        StringBuilder config = new StringBuilder("""
                defaults
                  mode http
                  timeout connect 2s
                  timeout client 60s
                  timeout server 60s
                  timeout queue %s
                  option abortonclose
                  option http-server-close
                listen web
                  bind 127.0.0.1:%d
                  server app 127.0.0.1:%d maxconn %s
                """.formatted(sheds ? "500ms" : "60s", port, server.port(), maxconn));
        sizes.forEach((target, size) -> config.append("  http-request set-priority-%s int(%d) if { url '%s' }\n"
                .formatted(sheds ? "class" : "offset", Math.round(1000 * size * (sheds ? 1 : yields)), target)));
        config.append("  http-request set-priority-class int(2047) if { src 127.2.0.1 }\n");
        Path own = ownFolder();
        Files.writeString(own.resolve("haproxy.cfg"), config);
        return ChildProcess.proxyIn(own, ProxyConfigTemplate.Target.HAPROXY, port);
    }

    private Map<String, List<Double>> takeTurns(AppTraffic traffic, Map<String, Integer> ports, int rounds)
            throws IOException {
        Map<String, List<Double>> costs = new LinkedHashMap<>();
        List<String> turns = new ArrayList<>(ports.keySet());
        turns.forEach(name -> costs.put(name, new ArrayList<>()));
        for (int round = 0; round < rounds; round++) {
            // The application's queue is in order, so this waits for what the last turn's clients left behind.
            throughput(app.targets.subList(0, 1), 1, SETTLING_SECONDS);
            double capacity = throughput(app.targets, TIMED_CONNECTIONS, TIMED_SECONDS);
            // Only Usher has anything to learn from the first round.
            for (String name : round == 0 ? List.of(USHER) : turns) {
                throughput(app.targets.subList(0, 1), 1, SETTLING_SECONDS);
                List<Double> own = traffic.send(app, address(ports.get(name)), capacity, round);
                costs.get(name).addAll(round == 0 ? List.of() : own);
            }
            Collections.rotate(turns, 1);
        }
        return costs;
    }

    private static double mean(List<Double> costs) {
        return costs.stream().mapToDouble(cost -> cost).average().orElseThrow();
    }

    private static double p99(List<Double> costs) {
        return costs.stream().sorted().toList().get((int) (0.99 * costs.size()));
    }

    private void print(AppTraffic traffic, Map<String, List<Double>> costs) {
        List<Double> plain = costs.get("nginx");
        Timing.print(
                "%s, %s: %s%n  %-16s %8s %8s %9s   over nginx's",
                app, traffic, traffic.title, "", "mean ms", "p99", "answered");
        costs.forEach((name, own) -> Timing.print(
                "  %-16s %8.1f %8.0f %8.1f%%   %.2f / %.2f",
                name,
                1000 * mean(own),
                1000 * p99(own),
                100.0 * own.stream().filter(cost -> cost < traffic.patience()).count() / own.size(),
                mean(own) / mean(plain),
                p99(own) / p99(plain)));
    }
}
