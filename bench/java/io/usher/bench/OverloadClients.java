package io.usher.bench;

import io.usher.replay.Answers;
import io.usher.replay.OverloadCase;
import io.usher.replay.ProxyRequest;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.atomic.DoubleAdder;

/** The users and the crawler of one arm. Each sends from a loopback address of its own. */
final class OverloadClients {
    /** A crawler whose request has failed sends the next after this many nanoseconds, whatever Retry-After says. */
    private static final long CRAWLER_PAUSE = 50_000_000;

    final DemoArm arm;
    final Answers answers = new Answers();
    private final InetSocketAddress proxy;
    private final double patience;
    private final double seconds;
    private final DoubleAdder work = new DoubleAdder();

    /** The {@link System#nanoTime} at which the run begins. */
    long start;

    OverloadClients(DemoArm arm, double patience, double seconds) {
        this.arm = arm;
        this.patience = patience;
        this.seconds = seconds;
        URI address = URI.create(arm.clients.get(0).url());
        proxy = new InetSocketAddress(address.getHost(), address.getPort());
    }

    private double now() {
        return (System.nanoTime() - start) / 1e9;
    }

    private boolean counts(double time) {
        return time >= Demo.WARM_UP * seconds && time < seconds;
    }

    /** The share of the workers' time that went into requests which were answered. */
    double busy() {
        return work.sum() / ((1 - Demo.WARM_UP) * seconds * OverloadCase.WORKERS);
    }

    /** The status, or 0 if the client has left. */
    private int fetch(ProxyRequest request) {
        try (Socket socket = new Socket()) {
            socket.bind(new InetSocketAddress(request.job().client(), 0));
            socket.connect(proxy);
            socket.setSoTimeout((int) (1000 * patience));
            socket.getOutputStream()
                    .write(String.format(
                                    Locale.ROOT,
                                    "GET %s?ms=%.3f HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n",
                                    request.job().jobClass(),
                                    1000 * request.work())
                            .getBytes(StandardCharsets.US_ASCII));
            String reply = new String(socket.getInputStream().readAllBytes(), StandardCharsets.US_ASCII);
            int status = reply.isEmpty() ? 0 : Integer.parseInt(reply.substring(9, 12));
            work.add(status == 200 && counts(now()) ? request.work() : 0);
            return status;
        } catch (IOException left) {
            return 0;
        }
    }

    void send(ProxyRequest request, int retries) {
        Timing.sleepUntil(start + (long) (1e9 * request.time()));
        int status = 0;
        for (int attempt = 0; attempt <= retries && status != 200; attempt++) {
            Timing.sleepUntil(System.nanoTime() + (attempt == 0 ? 0 : 1_000_000_000));
            status = fetch(request);
            if (status == ProxyRequest.REFUSED && counts(request.time())) {
                answers.refused();
            }
        }
        if (counts(request.time())) {
            answers.add(request.job().jobClass(), status == 200 ? now() - request.time() : Double.POSITIVE_INFINITY);
        }
    }

    void crawl(OverloadCase.Crawler crawler, Random random) {
        Timing.sleepUntil(start + (long) (1e9 * OverloadCase.Crawler.START));
        while (now() < seconds) {
            if (fetch(crawler.request(random, 0)) != 200) {
                Timing.sleepUntil(System.nanoTime() + CRAWLER_PAUSE);
            }
        }
    }

    /** The mean seconds by which these requests take longer than their work, when they are sent one by one. */
    double overhead(List<ProxyRequest> requests) {
        start = Long.MAX_VALUE;
        long before = System.nanoTime();
        requests.forEach(this::fetch);
        return ((System.nanoTime() - before) / 1e9
                        - requests.stream().mapToDouble(ProxyRequest::work).sum())
                / requests.size();
    }
}
