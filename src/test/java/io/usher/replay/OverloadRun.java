package io.usher.replay;

import io.usher.live.Tracker;
import io.usher.model.system.SystemDefinition;
import io.usher.testing.TestSystem;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** One {@link OverloadCase} behind one balancer, on a simulated clock. The first fifth is not counted. */
final class OverloadRun {
    /** The seconds for which a worker idles while a held request gets to it. */
    private static final double HANDOVER = 0.0005;

    final EventLoop loop = new EventLoop();
    final Answers answers = new Answers();
    final List<String> log = new ArrayList<>();
    private final OverloadCase traffic;
    private final double seconds;
    private final List<String> servers = TrafficCase.ids(OverloadCase.WORKERS);
    long seed = 1;
    int retries;
    ServerModel model = ServerModel.of(BackendShape.workers(1, 1));

    Tracker tracker;

    /** The share of the workers' time that went into requests which were answered. */
    double busy;

    private SimulatedProxy proxy;

    OverloadRun(OverloadCase traffic, double seconds) {
        this.traffic = traffic;
        this.seconds = seconds;
    }

    OverloadRun retries(int count) {
        retries = count;
        return this;
    }

    OverloadRun servers(ServerModel kind) {
        model = kind;
        return this;
    }

    OverloadRun leastConnections() {
        LeastConnectionsBalancer balancer = new LeastConnectionsBalancer();
        balancer.setServers(servers);
        return run(balancer);
    }

    OverloadRun expert(double timeout) {
        return run(new ExpertBalancer(loop, servers, timeout, HANDOVER));
    }

    /** @param fields those of the system besides learn and servers */
    OverloadRun usher(String fields) {
        SystemDefinition system =
                TestSystem.definition("{learn: true, %s, servers: %s}", fields, TestSystem.servers(servers.size(), ""));
        tracker = SidecarBalancer.tracker(
                system, loop, 60, Runnable::run, line -> log.add((int) loop.now() + " " + line));
        return run(new SidecarBalancer(tracker, loop, HANDOVER, tracker::complete));
    }

    private OverloadRun run(Balancer balancer) {
        proxy = new SimulatedProxy(loop, balancer, Double.POSITIVE_INFINITY);
        proxy.patience = traffic.crawler() == null ? OverloadCase.PATIENCE : Double.POSITIVE_INFINITY;
        servers.forEach(id -> proxy.addBackend(id, model));
        Random random = new Random(seed);
        for (int i = 0; traffic.crawler() != null && i < OverloadCase.Crawler.CONNECTIONS; i++) {
            loop.at(OverloadCase.Crawler.START, () -> crawl(random));
        }
        for (ProxyRequest request : traffic.requests(seed, seconds)) {
            loop.runUntil(request.time());
            send(request, 0);
        }
        loop.runOut();
        return this;
    }

    private boolean counts(double time) {
        return time >= seconds / 5 && time < seconds;
    }

    private boolean served(ProxyRequest request, SimulatedProxy.Reply reply) {
        boolean served = reply.status() == request.status();
        busy += served && counts(loop.now()) ? request.work() / (0.8 * seconds * servers.size()) : 0;
        return served;
    }

    private void crawl(Random random) {
        ProxyRequest request = traffic.crawler().request(random, loop.now());
        proxy.send(request, reply -> {
            double pause = served(request, reply) ? 0 : OverloadCase.Crawler.PAUSE;
            if (loop.now() < seconds) {
                loop.after(pause, () -> crawl(random));
            }
        });
    }

    private void send(ProxyRequest request, int attempt) {
        proxy.send(request, reply -> {
            boolean served = served(request, reply);
            if (reply.status() == ProxyRequest.REFUSED && counts(request.time())) {
                answers.refused();
            }
            if (!served && attempt < retries) {
                loop.after(OverloadCase.RETRY_PAUSE, () -> send(request, attempt + 1));
            } else if (counts(request.time())) {
                answers.add(request.job().jobClass(), served ? loop.now() - request.time() : Double.POSITIVE_INFINITY);
            }
        });
    }
}
