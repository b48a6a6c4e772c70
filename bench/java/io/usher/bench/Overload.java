package io.usher.bench;

import io.usher.Usher;
import io.usher.proxy.ProxyConfigTemplate;
import io.usher.replay.Answers;
import io.usher.replay.FiveRoutes;
import io.usher.replay.OverloadCase;
import io.usher.replay.ProxyRequest;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.springframework.util.FileSystemUtils;

/**
 * More traffic than four single workers can do, and crawlers, through real proxies. Usher is told only the addresses
 * and the patience, and starts from nothing. Each proxy has servers of its own, and all get the same requests.
 * <pre>bench/run overload [CASE,...|all] [SECONDS [RETRIES]]</pre>
 */
public final class Overload {
    /** HAProxy runs with each of these as its timeout queue. Outside them it does worse in simulation. */
    private static final List<Double> QUEUE_TIMEOUTS = List.of(0.5, 1.0, 2.0);

    /** Under a crawler, clients wait for as long as it takes. */
    private static final double LONG_PATIENCE = 120;

    private static final String PATIENT = "{patience: " + OverloadCase.PATIENCE + "}";
    private static final String[] CHEAP = {"/ping", "/item"};

    private Overload() {}

    public static void main(String[] arguments) throws IOException, InterruptedException {
        List<String> wanted = List.of((arguments.length > 0 ? arguments[0] : "all").split(","));
        double seconds = arguments.length > 1 ? Double.parseDouble(arguments[1]) : 150;
        List<Integer> retries =
                arguments.length > 2 ? List.of(Integer.valueOf(arguments[2])) : List.of(0, OverloadCase.RETRIES);
        List<OverloadCase> cases = OverloadCase.ALL.stream()
                .filter(each -> wanted.contains("all") || wanted.contains(each.name()))
                .toList();
        if (cases.isEmpty()
                || ExternalTools.find("nginx").isEmpty()
                || ExternalTools.find("haproxy").isEmpty()) {
            Timing.print(
                    "Usage: bench/run overload [CASE,...|all] [SECONDS [RETRIES]]. It needs nginx and HAProxy. The cases are %s.",
                    OverloadCase.ALL.stream().map(OverloadCase::name).toList());
            System.exit(2);
        }
        Path folder = Files.createTempDirectory("usher-overload");
        Timing.print("Each run takes %.0f s, and the first fifth is not counted.", seconds);
        int port = ExternalTools.freePort();
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.relays.relay.listen=" + port)) {
            for (OverloadCase each : cases) {
                for (int retry : each.crawler() == null ? retries : List.of(0)) {
                    List<ProxyRequest> requests = each.requests(Long.getLong("seed", 1), seconds);
                    List<DemoArm> arms = new ArrayList<>();
                    try {
                        addArms(arms, each, requests, usher, port, folder);
                        run(each, requests, retry, seconds, arms);
                    } finally {
                        arms.forEach(DemoArm::close);
                        List.of("relay", "printed", "plain")
                                .forEach(name -> usher.client().send("DELETE", "/v1/systems/" + name, ""));
                    }
                }
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private static void addArms(
            List<DemoArm> arms,
            OverloadCase traffic,
            List<ProxyRequest> requests,
            ChildProcess usher,
            int port,
            Path folder)
            throws IOException {
        DemoFarm farm = DemoFarm.named("single");
        arms.add(new DemoArm("nginx least_conn", farm, folder).leastConn());
        if (traffic.crawler() == null) {
            for (double timeout : QUEUE_TIMEOUTS) {
                arms.add(new DemoArm("HAProxy, queue " + timeout + " s", farm, folder)
                        .sheddingHaproxy(requests, timeout));
            }
        } else {
            arms.add(new DemoArm("Usher, no patience", farm, folder)
                    .usher(ProxyConfigTemplate.Target.NGINX, usher, "plain"));
        }
        arms.add(new DemoArm("nginx with Usher", farm, folder)
                .hold(PATIENT)
                .usher(ProxyConfigTemplate.Target.NGINX, usher, "printed"));
        if (traffic.crawler() == null) {
            arms.add(new DemoArm("nginx with the relay", farm, folder)
                    .hold(PATIENT)
                    .relay(usher, "relay", port));
        }
    }

    private static void run(
            OverloadCase traffic, List<ProxyRequest> requests, int retries, double seconds, List<DemoArm> arms)
            throws InterruptedException {
        boolean crawled = traffic.crawler() != null;
        List<OverloadClients> all = arms.stream()
                .map(arm -> new OverloadClients(arm, crawled ? LONG_PATIENCE : OverloadCase.PATIENCE, seconds))
                .toList();
        List<ProxyRequest> cheap = requests.stream()
                .filter(request -> List.of(CHEAP).contains(request.job().jobClass()))
                .toList();
        double idle = !crawled
                ? 0
                : all.get(1).overhead(cheap.subList(0, Math.min(300, cheap.size())))
                        + cheap.stream()
                                .mapToDouble(ProxyRequest::work)
                                .average()
                                .orElseThrow();
        ExecutorService threads = Executors.newCachedThreadPool();
        long start = System.nanoTime();
        for (int i = 0; i < all.size(); i++) {
            OverloadClients clients = all.get(i);
            clients.start = start + i * OpenLoopLoad.STAGGER_NANOS;
            for (int connection = 0; crawled && connection < OverloadCase.Crawler.CONNECTIONS; connection++) {
                Random random = new Random(connection);
                threads.execute(() -> clients.crawl(traffic.crawler(), random));
            }
        }
        for (ProxyRequest request : requests) {
            Timing.sleepUntil(start + (long) (1e9 * request.time()));
            all.forEach(clients -> threads.execute(() -> clients.send(request, retries)));
        }
        threads.shutdown();
        threads.awaitTermination(1, TimeUnit.HOURS);
        if (crawled) {
            printCrawled(traffic, all, idle);
        } else {
            print(traffic, retries, all);
        }
    }

    private static void print(OverloadCase traffic, int retries, List<OverloadClients> all) {
        double best = all.stream()
                .filter(clients -> clients.arm.name.startsWith("HAProxy"))
                .mapToDouble(clients -> clients.answers.cost())
                .min()
                .orElseThrow();
        Timing.print(
                "%nLoad %s, %d retries%n  %-22s %7s %9s %8s %9s   %% answered of %s",
                traffic.name(), retries, "", "cost s", "/ HAProxy", "refused", "answered", FiveRoutes.PATHS);
        for (OverloadClients clients : all) {
            Answers answers = clients.answers;
            Timing.print(
                    "  %-22s %7.3f %9.2f %7.2f%% %8.1f%%   %s",
                    clients.arm.name,
                    answers.cost(),
                    answers.cost() / best,
                    100 * answers.refusals(),
                    100 * answers.answered(),
                    byRoute(route -> 100 * answers.answered(route)));
        }
    }

    private static void printCrawled(OverloadCase traffic, List<OverloadClients> all, double idle) {
        Timing.print(
                "%n%s: %.0f ms from %d addresses. Cheap requests take %.1f ms on an idle farm.%n  %-22s %7s %12s %6s %12s %9s   mean ms of %s",
                traffic.name(),
                1000 * traffic.crawler().size(),
                traffic.crawler().addresses(),
                1000 * idle,
                "",
                "mean s",
                "/ least_conn",
                "busy",
                "cheap / idle",
                "refused",
                FiveRoutes.PATHS);
        for (OverloadClients clients : all) {
            Answers answers = clients.answers;
            Timing.print(
                    "  %-22s %7.3f %12.2f %5.0f%% %12.2f %8.2f%%   %s",
                    clients.arm.name,
                    answers.mean(),
                    answers.mean() / all.get(0).answers.mean(),
                    100 * clients.busy(),
                    answers.mean(CHEAP) / idle,
                    100 * answers.refusals(),
                    byRoute(route -> 1000 * answers.mean(route)));
        }
    }

    private static String byRoute(ToDoubleFunction<String> figure) {
        return FiveRoutes.PATHS.stream()
                .map(route -> String.format(Locale.ROOT, "%5.0f", figure.applyAsDouble(route)))
                .collect(Collectors.joining(" "));
    }
}
