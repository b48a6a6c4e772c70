package io.usher.bench;

import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.BackendShape;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.TestSystem;
import io.usher.testing.TimedBackends;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** One or several proxies in a benchmark, with servers of their own. */
final class DemoArm implements AutoCloseable {
    /** An expert lets a job yield to shorter ones for eight times its route's mean size. */
    private static final double PRIORITY_FACTOR = 8;

    final String name;
    private final Path folder;
    private final DemoFarm farm;
    private final List<String> addresses = new ArrayList<>();
    private final List<ChildProcess> processes = new ArrayList<>();
    TimedBackends backends;
    final List<ApiClient> clients = new ArrayList<>();

    DemoArm(String name, DemoFarm farm, Path parent) throws IOException {
        this.name = name;
        this.farm = farm;
        folder = Files.createTempDirectory(parent, "arm");
        if (farm.program() == null) {
            backends = new TimedBackends(farm.shapes());
            addresses.addAll(backends.addresses());
            return;
        }
        String program = ExternalTools.require(farm.program()).toString();
        Path apps = Path.of(System.getProperty("bench.dir", "bench"), "apps").toAbsolutePath();
        for (BackendShape shape : farm.shapes()) {
            int port = ExternalTools.freePort();
            String address = "127.0.0.1:" + port;
            addresses.add(address);
            Files.copy(
                    apps.resolve("../../examples/demo/app.py"),
                    folder.resolve("app.py"),
                    StandardCopyOption.REPLACE_EXISTING);
            processes.add(
                    farm.program().equals("puma")
                            ? ChildProcess.of(
                                    folder,
                                    port,
                                    program,
                                    "-b",
                                    "tcp://" + address,
                                    "-t",
                                    shape.slots() + ":" + shape.slots(),
                                    "-e",
                                    "production",
                                    apps.resolve("config.ru").toString())
                            : ChildProcess.of(
                                    folder,
                                    port,
                                    program,
                                    "-b",
                                    address,
                                    "-w",
                                    String.valueOf(shape.slots()),
                                    "app:app"));
        }
    }

    private DemoArm behind(ChildProcess proxy) {
        processes.add(proxy);
        clients.add(proxy.client());
        return this;
    }

    /** nginx's own least_conn, with nothing else set. */
    DemoArm leastConn() throws IOException {
        return leastConn("", "");
    }

    /** The same, with further directives for its http block and its server block. */
    DemoArm leastConn(String http, String server) throws IOException {
        String pool =
                addresses.stream().map(address -> "server " + address + ";").collect(Collectors.joining());
        return behind(ChildProcess.nginx(
                Files.createTempDirectory(folder, "proxy"),
                http + "upstream pool { least_conn; " + pool + " } server { listen PORT; " + server
                        + "location / { proxy_pass http://pool; } }"));
    }

    /** A proxy from the printed config, whose Usher is told only the addresses. */
    DemoArm usher(ProxyConfigTemplate.Target target, ChildProcess usher, String system) throws IOException {
        String yaml = "learn: true\nhold: " + farm.holds() + "\nservers: " + TestSystem.serversAt(addresses);
        usher.client().put(system, yaml);
        return behind(ChildProcess.proxy(
                Files.createTempDirectory(folder, "proxy"),
                target,
                system,
                TestSystem.definition("%s", yaml),
                usher.port(),
                null));
    }

    /**
     * HAProxy as an expert would tune it: each server's true maxconn, and a priority for each route by its true mean
     * size.
     */
    DemoArm tunedHaproxy(List<ProxyRequest> requests) throws IOException {
        int port = ExternalTools.freePort();
        StringBuilder config = new StringBuilder(
                "defaults\n mode http\n timeout connect 2s\n timeout client 60s\n timeout server 60s\n timeout queue 60s\n option http-server-close\nlisten web\n bind 127.0.0.1:"
                        + port + "\n balance leastconn\n");
        requests.stream()
                .collect(Collectors.groupingBy(
                        request -> request.job().jobClass(), Collectors.averagingDouble(ProxyRequest::work)))
                .forEach((route, size) -> config.append(" http-request set-priority-offset int(%d) if { path %s%s }\n"
                        .formatted(
                                Math.round(1000 * PRIORITY_FACTOR * size),
                                OpenLoopLoad.path(route),
                                route.contains(" ") ? " } { method " + OpenLoopLoad.method(route) : "")));
        for (int i = 0; i < addresses.size(); i++) {
            BackendShape shape = farm.shapes().get(i);
            // Where cores are shared, the limit is their number.
            int limit = shape.slots() < Integer.MAX_VALUE
                    ? shape.slots()
                    : (int) Math.round(1000 * shape.pace().applyAsDouble(1000));
            config.append(" server s%d %s maxconn %d weight %d\n"
                    .formatted(
                            i,
                            addresses.get(i),
                            limit,
                            Math.round(10 * limit * shape.pace().applyAsDouble(1))));
        }
        Files.writeString(folder.resolve("haproxy.cfg"), config);
        return behind(ChildProcess.proxyIn(folder, ProxyConfigTemplate.Target.HAPROXY, port));
    }

    @Override
    public void close() {
        processes.forEach(ChildProcess::close);
        if (backends != null) {
            backends.close();
        }
    }
}
