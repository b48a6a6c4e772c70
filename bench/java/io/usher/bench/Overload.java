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
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * More traffic than four single workers can do, and crawlers, through real proxies. Usher is told only the addresses
 * and the patience, and starts from nothing. Each proxy has servers of its own, and all get the same requests.
 * <pre>bench/run overload [CASE,...|all] [SECONDS [RETRIES]]</pre>
 */
public final class Overload {
    /** HAProxy runs with each of these as its timeout queue. In simulation no other does clearly better. */
    private static final List<Double> QUEUE_TIMEOUTS = List.of(0.5, 1.0);

    /** Under a crawler, clients wait for as long as it takes. */
    private static final double LONG_PATIENCE = 120;

    private static final String PATIENT = "{patience: " + OverloadCase.PATIENCE + "}";
    private static final String[] CHEAP = {"/ping", "/item"};

    /** With -Dway=relay in JAVA_OPTS, requests pass through the relay. Two cores are too few for both ways at once. */
    private static final boolean RELAY = "relay".equals(System.getProperty("way"));

    private static final int RELAY_PORT = ExternalTools.freePort();
    private static final double COMPILING_SECONDS = 40;
    private static final double IDLE_SECONDS = 20;

    /** The first request is due after this many seconds, by when all have been scheduled. */
    private static final double START = 0.5;

    private final ChildProcess usher;
    private final Path folder;

    /** That of the system with a patience, after the latest run. */
    private JsonNode state;

    private Overload(ChildProcess usher, Path folder) {
        this.usher = usher;
        this.folder = folder;
    }

    public static void main(String[] arguments) throws IOException {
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
        try (ChildProcess usher = ChildProcess.java(folder, Usher.class, "--usher.relays.web.listen=" + RELAY_PORT)) {
            Overload bench = new Overload(usher, folder);
            // Java compiles Usher's code in this run, which would take a core. Nothing that it learns is kept.
            bench.run(OverloadCase.DOUBLE, 0, COMPILING_SECONDS);
            for (OverloadCase each : cases) {
                if (each.crawler() != null) {
                    printCrawled(each, bench.run(each, 0, seconds), bench.idle(each));
                }
                for (int retry : each.crawler() == null ? retries : List.<Integer>of()) {
                    print(each, retry, bench.run(each, retry, seconds));
                    bench.printState();
                }
            }
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    private void printState() {
        Timing.print(
                "  Usher's limits are %s. It refused %s, and %d requests went past it.",
                state.findValuesAsString("limit"),
                state.at("/refusals/total"),
                state.at("/bypassed/total").asInt());
    }

    private DemoArm arm(String name) throws IOException {
        return new DemoArm(name, DemoFarm.named("single"), folder);
    }

    private DemoArm patient() throws IOException {
        return RELAY
                ? arm("nginx with the relay").hold(PATIENT).relay(usher, "web", RELAY_PORT)
                : arm("nginx with Usher").hold(PATIENT).usher(ProxyConfigTemplate.Target.NGINX, usher, "web");
    }

    private List<OverloadClients> run(OverloadCase traffic, int retries, double seconds) throws IOException {
        List<ProxyRequest> requests = traffic.requests(Long.getLong("seed", 1), seconds);
        List<DemoArm> arms = new ArrayList<>();
        try {
            arms.add(arm("nginx least_conn").leastConn());
            if (traffic.crawler() == null) {
                for (double timeout : QUEUE_TIMEOUTS) {
                    arms.add(arm("HAProxy, queue " + timeout + " s").sheddingHaproxy(requests, timeout));
                }
            } else {
                arms.add(arm("Usher, no patience").usher(ProxyConfigTemplate.Target.NGINX, usher, "plain"));
            }
            arms.add(patient());
            List<OverloadClients> all = send(traffic, requests, retries, seconds, arms);
            state = usher.client().get("/v1/systems/web/state").json();
            return all;
        } finally {
            close(arms);
        }
    }

    private void close(List<DemoArm> arms) {
        arms.forEach(DemoArm::close);
        List.of("web", "plain").forEach(name -> usher.client().send("DELETE", "/v1/systems/" + name, ""));
    }

    /** The mean seconds that the cheap requests take behind Usher when there are no others. */
    private double idle(OverloadCase traffic) throws IOException {
        List<ProxyRequest> cheap = traffic.requests(Long.getLong("seed", 1), IDLE_SECONDS).stream()
                .filter(request -> List.of(CHEAP).contains(request.job().jobClass()))
                .toList();
        List<DemoArm> arms = List.of(patient());
        try {
            return send(OverloadCase.BUSY, cheap, 0, IDLE_SECONDS, arms)
                    .get(0)
                    .answers
                    .mean();
        } finally {
            close(arms);
        }
    }

    private static List<OverloadClients> send(
            OverloadCase traffic, List<ProxyRequest> requests, int retries, double seconds, List<DemoArm> arms)
            throws IOException {
        OverloadCase.Crawler crawler = traffic.crawler();
        SocketLoop loop = new SocketLoop();
        List<OverloadClients> all = new ArrayList<>();
        for (DemoArm arm : arms) {
            OverloadClients clients =
                    new OverloadClients(arm, loop, crawler == null ? OverloadCase.PATIENCE : LONG_PATIENCE, seconds);
            double delay = START + all.size() * OpenLoopLoad.STAGGER_NANOS / 1e9;
            all.add(clients);
            for (ProxyRequest request : requests) {
                loop.timers.at(delay + request.time(), () -> clients.send(request, delay + request.time(), retries));
            }
            for (int connection = 0; crawler != null && connection < OverloadCase.Crawler.CONNECTIONS; connection++) {
                Random random = new Random(connection);
                loop.timers.at(OverloadCase.Crawler.START, () -> clients.crawl(crawler, random));
            }
        }
        loop.run(START + seconds + retries * (OverloadCase.PATIENCE + OverloadCase.RETRY_PAUSE));
        return all;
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
