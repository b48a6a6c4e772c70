package io.usher.testing;

import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.FiveRoutes;
import io.usher.replay.LeastConnectionsBalancer;
import io.usher.replay.ProxyRequest;
import io.usher.replay.ServerModel;
import io.usher.replay.SimulatedProxy;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.stream.IntStream;

/** The access log that nginx with least_conn would write in front of simulated servers. */
public final class SimulatedLog {
    private static final double EPOCH = 1_797_847_200;

    private SimulatedLog() {}

    /** The five routes, or with routed false their sizes under one path, at 60 requests a second. */
    public static String of(List<BackendShape> shapes, double busyWorkers, int jobs, boolean routed, long seed) {
        EventLoop loop = new EventLoop();
        LeastConnectionsBalancer balancer = new LeastConnectionsBalancer();
        SimulatedProxy proxy = new SimulatedProxy(loop, balancer, Double.POSITIVE_INFINITY);
        List<String> ids = IntStream.range(0, shapes.size())
                .mapToObj(i -> "127.0.0.1:" + (9001 + i))
                .toList();
        IntStream.range(0, ids.size()).forEach(i -> proxy.addBackend(ids.get(i), ServerModel.of(shapes.get(i))));
        balancer.setServers(ids);
        Random random = new Random(seed);
        StringBuilder log = new StringBuilder();
        for (int job = 0; job < jobs; job++) {
            loop.runUntil(loop.now() + random.nextExponential() / 60);
            ProxyRequest request = FiveRoutes.request(random, loop.now(), busyWorkers / 60);
            proxy.send(
                    request,
                    reply -> log.append(String.format(
                            Locale.ROOT,
                            "192.0.2.1 - - [21/Dec/2026:10:00:00 +0000] \"GET %s HTTP/1.1\" 200 5 \"-\" \"test\" %.3f %s %.3f%n",
                            routed ? request.job().jobClass() : "/graphql",
                            reply.response(),
                            reply.server(),
                            EPOCH + loop.now())));
        }
        loop.runOut();
        return log.toString();
    }
}
