package io.usher.bench;

import io.usher.replay.Answers;
import io.usher.replay.OverloadCase;
import io.usher.replay.ProxyRequest;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.Random;
import java.util.function.IntConsumer;

/** The users and the crawler of one arm. Each sends from a loopback address of its own. */
final class OverloadClients {
    final DemoArm arm;
    final Answers answers = new Answers();
    private final SocketLoop loop;
    private final InetSocketAddress proxy;
    private final double patience;
    private final double seconds;
    private double work;

    OverloadClients(DemoArm arm, SocketLoop loop, double patience, double seconds) {
        this.arm = arm;
        this.loop = loop;
        this.patience = patience;
        this.seconds = seconds;
        URI address = URI.create(arm.clients.get(0).url());
        proxy = new InetSocketAddress(address.getHost(), address.getPort());
    }

    private boolean counts(double time) {
        return time >= Demo.WARM_UP * seconds && time < seconds;
    }

    /** The share of the workers' time that went into requests which were answered. */
    double busy() {
        return work / ((1 - Demo.WARM_UP) * seconds * OverloadCase.WORKERS);
    }

    private void fetch(ProxyRequest request, IntConsumer onEnd) {
        String target = request.job().jobClass() + "?ms=" + Math.round(1e6 * request.work()) / 1e3;
        loop.get(request.job().client(), proxy, target, patience, status -> {
            work += status == request.status() && counts(loop.now()) ? request.work() : 0;
            onEnd.accept(status);
        });
    }

    /** @param due when its first try was to be sent */
    void send(ProxyRequest request, double due, int retries) {
        fetch(request, status -> {
            boolean served = status == request.status();
            if (status == ProxyRequest.REFUSED && counts(request.time())) {
                answers.refused();
            }
            if (!served && retries > 0) {
                loop.timers.at(loop.now() + OverloadCase.RETRY_PAUSE, () -> send(request, due, retries - 1));
            } else if (counts(request.time())) {
                answers.add(request.job().jobClass(), served ? loop.now() - due : Double.POSITIVE_INFINITY);
            }
        });
    }

    void crawl(OverloadCase.Crawler crawler, Random random) {
        if (loop.now() < seconds) {
            fetch(
                    crawler.request(random, 0),
                    status -> loop.timers.at(
                            status == 200 ? 0 : loop.now() + OverloadCase.Crawler.PAUSE, () -> crawl(crawler, random)));
        }
    }
}
