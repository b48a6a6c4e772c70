package io.usher.bench;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.BackendShape;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import io.usher.testing.TestConfig;
import io.usher.testing.TestSystem;
import io.usher.testing.TimedBackends;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.DoubleFunction;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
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

    /** Tells the balancer to use this many of the servers. */
    private IntConsumer list = count -> {};

    /** What its system has for hold. */
    private String hold;

    TimedBackends backends;
    final List<ApiClient> clients = new ArrayList<>();

    DemoArm(String name, DemoFarm farm, Path parent) throws IOException {
        this.name = name;
        this.farm = farm;
        hold = String.valueOf(farm.holds());
        ChildProcess.openToAll(parent);
        folder = ChildProcess.openToAll(Files.createTempDirectory(parent, "arm"));
        if (farm.program() == null) {
            backends = TimedBackends.of(farm.models());
            addresses.addAll(backends.addresses());
            return;
        }
        for (BackendShape shape : farm.shapes()) {
            ChildProcess server = farm.program().start(folder, shape);
            processes.add(server);
            addresses.add("127.0.0.1:" + server.port());
        }
    }

    DemoArm hold(String settings) {
        hold = settings;
        return this;
    }

    /** The servers that are listed at the start. */
    private int listed() {
        return farm.autoscaler() == null ? addresses.size() : farm.autoscaler().least();
    }

    /** Has the farm's autoscaler, if it has one, watch these servers for this many seconds from now. */
    void autoscale(double seconds) {
        if (farm.autoscaler() != null) {
            backends.autoscale(
                    farm.autoscaler(), seconds, count -> CompletableFuture.runAsync(() -> list.accept(count)));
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
        Path own = proxyFolder();
        Path pool = own.resolve("pool.conf");
        writePool(pool, listed());
        ChildProcess nginx = ChildProcess.nginx(
                own,
                http + "upstream pool { least_conn; include " + pool + "; } server { listen PORT; " + server
                        + "location / { proxy_pass http://pool; } }");
        list = count -> {
            try {
                writePool(pool, count);
                nginx.signal("HUP");
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        };
        return behind(nginx);
    }

    private void writePool(Path file, int count) throws IOException {
        Files.write(
                file,
                addresses.stream()
                        .limit(count)
                        .map(address -> "server " + address + ";")
                        .toList());
    }

    /** nginx's workers must be able to buffer there. */
    private Path proxyFolder() throws IOException {
        return ChildProcess.openToAll(Files.createTempDirectory(folder, "proxy"));
    }

    /** Tells Usher only the addresses, and returns the system with all of them. */
    private SystemDefinition define(ChildProcess usher, String system) {
        IntFunction<String> yaml = count ->
                "learn: true\nhold: " + hold + "\nservers: " + TestSystem.serversAt(addresses.subList(0, count));
        list = count -> usher.client().put(system, yaml.apply(count));
        list.accept(listed());
        return TestSystem.definition("%s", yaml.apply(addresses.size()));
    }

    /** The nginx of {@link #leastConn}, with this port for its upstream. */
    private DemoArm site(String include, int port) throws IOException {
        return behind(ChildProcess.nginx(
                proxyFolder(),
                "\n" + include + "upstream pool { server 127.0.0.1:" + port
                        + "; } server { listen PORT; location / { proxy_pass http://pool;"
                        + " proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for; } }"));
    }

    DemoArm relay(ChildProcess usher, String system, int port) throws IOException {
        define(usher, system);
        RunningService.await(
                () -> usher.client().metric("usher_relay_serving{system=\"" + system + "\"}"), serving -> serving == 1);
        return site("", port);
    }

    DemoArm innerServer(ChildProcess usher, String system) throws IOException {
        int port = ExternalTools.freePort();
        ProxyConfigTemplate config = new TestConfig(system, define(usher, system))
                .usherPort(usher.port())
                .on(port);
        return site(config.writeInclude(), port);
    }

    /** A proxy from the printed config, whose Usher is told only the addresses. */
    DemoArm usher(ProxyConfigTemplate.Target target, ChildProcess usher, String system) throws IOException {
        SystemDefinition definition = define(usher, system);
        return behind(ChildProcess.proxy(proxyFolder(), target, system, definition, usher.port(), null));
    }

    /**
     * HAProxy as an expert would tune it: each server's true maxconn, and a priority for each route by its true mean
     * size.
     */
    DemoArm tunedHaproxy(List<ProxyRequest> requests) throws IOException {
        return haproxy(
                requests, "timeout queue 60s", size -> "offset int(" + Math.round(1000 * PRIORITY_FACTOR * size) + ")");
    }

    /** The same for an overload: shorter routes always go first, and what has waited for too long is refused. */
    DemoArm sheddingHaproxy(List<ProxyRequest> requests, double timeout) throws IOException {
        return haproxy(
                requests,
                "timeout queue " + Math.round(1000 * timeout) + "ms\n option abortonclose",
                size -> "class int(" + Math.round(100 * size) + ")");
    }

    private DemoArm haproxy(List<ProxyRequest> requests, String queue, DoubleFunction<String> priority)
            throws IOException {
        int port = ExternalTools.freePort();
        StringBuilder config = new StringBuilder(
                "defaults\n mode http\n timeout connect 2s\n timeout client 60s\n timeout server 60s\n " + queue
                        + "\n option http-server-close\nlisten web\n bind 127.0.0.1:" + port
                        + "\n balance leastconn\n");
        requests.stream()
                .collect(Collectors.groupingBy(
                        request -> request.job().jobClass(), Collectors.averagingDouble(ProxyRequest::work)))
                .forEach((route, size) -> config.append(" http-request set-priority-%s if { path %s%s }\n"
                        .formatted(
                                priority.apply(size),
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
