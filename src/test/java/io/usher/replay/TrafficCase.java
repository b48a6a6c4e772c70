package io.usher.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.LiveState;
import io.usher.live.Tracker;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.TrackedJob;
import io.usher.model.server.Server;
import io.usher.model.system.SystemDefinition;
import io.usher.registry.PolicyRegistry;
import io.usher.testing.TestSystem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/** A farm, its requests and its faults, which can be run behind least-connections and behind the sidecar. */
public final class TrafficCase {
    /** A client whose request a server refused or failed tries again after this many seconds. */
    private static final double RETRY_SECONDS = 1;

    /** A pick that misses the proxy's 10 ms reaches the tracker after this many seconds. */
    private static final double LATE_PICK = 0.015;

    final Random random;
    public final List<ServerModel> models = new ArrayList<>();
    public final List<ProxyRequest> requests = new ArrayList<>();

    /** The servers that are listed at the start. By default, all are. */
    int listed = Integer.MAX_VALUE;

    /** Requests that come before this time are not measured. */
    double warmUp;

    double timeout = 60;
    double lostShare;

    /** What the sidecar is told of each server, beside its id. */
    String serverFields = "";

    /** The seconds after which a client leaves, and how often it then asks again. */
    double patience = Double.POSITIVE_INFINITY;

    int retriesAfterLeaving;

    /** How often a client asks again whose request was refused or failed. */
    int retries = 20;

    /** The share of picks that are answered too late, so that the proxy's own least-connections takes the request. */
    public double bypassedShare;

    /** Null unless one decides how many of the servers are listed. */
    public Autoscaler autoscaler;

    /** Each server refuses a job that finds this many waiting. */
    int mostWaiting = Integer.MAX_VALUE;

    /** Unless it is null, least-connections breaks its ties at random. */
    Random ties;

    private final List<Consumer<Run>> changes = new ArrayList<>();

    /**
     * One run, as it goes and once it has ended. Only requests that take a worker have their response times measured.
     */
    static final class Run {
        final EventLoop loop = new EventLoop();
        final List<String> log = new ArrayList<>();
        final Map<String, Integer> taken = new HashMap<>();
        final List<Double> responses = new ArrayList<>();
        final Map<String, DoubleSummaryStatistics> byRoute = new TreeMap<>();

        /** Null under least-connections. */
        Tracker tracker;

        /** Lists these servers, by id. Those that are no longer listed finish their requests. */
        Consumer<List<String>> setServers;

        SimulatedProxy proxy;
        /** The sum of the response times, in which a request with no answer counts as its client's patience. */
        double cost;

        int bypassed;
        int attempts;
        int refusals;

        /** The requests whose client gave up for good, or that the proxy timed out. */
        int unanswered;

        /** The sidecar's state at the last arrival. */
        LiveState state;

        double mean() {
            return responses.stream().mapToDouble(time -> time).average().orElseThrow();
        }

        double p99() {
            return responses.stream().sorted().toList().get((int) (0.99 * responses.size()));
        }

        double refused() {
            return (double) refusals / attempts;
        }

        double share(String server) {
            return (double) taken.getOrDefault(server, 0) / attempts;
        }
    }

    /** The sidecar beside least-connections on the same requests. */
    public record Comparison(Run sidecar, Run plain) {
        public double meanRatio() {
            return sidecar.mean() / plain.mean();
        }

        public double costRatio() {
            return sidecar.cost / plain.cost;
        }

        public double p99Ratio() {
            return sidecar.p99() / plain.p99();
        }

        /** The highest ratio of any route's mean. */
        double worstRouteRatio() {
            return plain.byRoute.entrySet().stream()
                    .mapToDouble(route -> sidecar.byRoute.get(route.getKey()).getAverage()
                            / route.getValue().getAverage())
                    .max()
                    .orElseThrow();
        }

        public boolean refusalsWithinBound() {
            return sidecar.refused() <= 1.2 * plain.refused() + 0.01;
        }

        Comparison assertNoHarm() {
            assertThat(meanRatio())
                    .as("the mean over least-connections', under %s", sidecar.state.rule())
                    .isLessThanOrEqualTo(1.1);
            assertThat(refusalsWithinBound())
                    .as("%s refused, against %s", sidecar.refused(), plain.refused())
                    .isTrue();
            return this;
        }
    }

    TrafficCase(long seed) {
        random = new Random(new SplittableRandom(seed).nextLong());
    }

    static List<String> ids(int count) {
        return IntStream.range(0, count).mapToObj(i -> "s" + i).toList();
    }

    TrafficCase servers(int count, BackendShape shape) {
        return servers(count, ServerModel.of(shape));
    }

    TrafficCase servers(int count, ServerModel model) {
        models.addAll(Collections.nCopies(count, model));
        return this;
    }

    /** Adds a Poisson stream. The function makes a request for each time. */
    TrafficCase stream(double rate, double from, double to, DoubleFunction<ProxyRequest> request) {
        for (double time = from + random.nextExponential() / rate; time < to; time += random.nextExponential() / rate) {
            requests.add(request.apply(time));
        }
        return this;
    }

    /** A lognormal factor of mean 1. */
    double noise(double sigma) {
        return Math.exp(sigma * (random.nextGaussian() - sigma / 2));
    }

    TrafficCase at(double time, Consumer<Run> change) {
        changes.add(run -> run.loop.at(time, () -> change.accept(run)));
        return this;
    }

    /** @param fields those of the system besides learn and servers, each followed by a comma */
    public Comparison compare(String fields) {
        return new Comparison(run(fields), run(null));
    }

    /** Runs the sidecar with these fields or, given null, least-connections. */
    Run run(String fields) {
        requests.sort(Comparator.comparingDouble(ProxyRequest::time));
        Run run = new Run();
        int count = autoscaler == null ? Math.min(listed, models.size()) : autoscaler.least();
        run.proxy = new SimulatedProxy(
                run.loop, fields == null ? leastConnections(run, count) : sidecar(run, fields, count), timeout);
        run.proxy.patience = patience;
        IntStream.range(0, models.size())
                .forEach(i -> run.proxy.addBackend("s" + i, models.get(i)).mostWaiting = mostWaiting);
        if (autoscaler != null) {
            autoscaler.start(
                    run.loop,
                    requests.get(requests.size() - 1).time(),
                    i -> run.proxy.backend("s" + i).count(),
                    servers -> run.setServers.accept(ids(servers)));
        }
        changes.forEach(change -> change.accept(run));
        for (ProxyRequest request : requests) {
            run.loop.runUntil(request.time());
            send(run, request, 0);
        }
        run.state = fields == null ? null : run.tracker.state();
        run.loop.runOut();
        return run;
    }

    private Balancer leastConnections(Run run, int count) {
        LeastConnectionsBalancer balancer = new LeastConnectionsBalancer();
        run.setServers = balancer::setServers;
        balancer.setServers(ids(count));
        balancer.ties = ties;
        return balancer;
    }

    private Balancer sidecar(Run run, String fields, int count) {
        SystemDefinition system =
                TestSystem.definition("{learn: true, %s servers: %s}", fields, TestSystem.servers(count, serverFields));
        run.tracker = SidecarBalancer.tracker(
                system,
                run.loop,
                60,
                Runnable::run,
                line -> run.log.add(String.format(Locale.ROOT, "%.1f %s", run.loop.now(), line)));
        LeastConnectionsBalancer pool = new LeastConnectionsBalancer();
        pool.setServers(ids(count));
        run.setServers = ids -> {
            pool.setServers(ids);
            SystemDefinition changed = system.only(ids.stream().map(Server::of).toList());
            run.tracker.define(changed, 2, PolicyRegistry.standby(changed));
        };
        Random losses = new Random(1);
        SidecarBalancer sidecar = new SidecarBalancer(run.tracker, run.loop, 0.0005, completion -> {
            if (losses.nextDouble() >= lostShare) {
                run.tracker.complete(completion);
            }
        });
        Random misses = new Random(2);
        return (job, forwarder, onRefusal) -> misses.nextDouble() < bypassedShare
                ? bypass(run, pool, job, forwarder)
                : sidecar.route(job, forwarder, onRefusal);
    }

    /** The tracker hears the question when the proxy has stopped listening, and later hears where the request went. */
    private static Runnable bypass(Run run, Balancer pool, TrackedJob job, Balancer.Forwarder forwarder) {
        String id = "late-" + run.bypassed++;
        run.loop.after(
                LATE_PICK, () -> run.tracker.placeIfFree(job.as(id, job.jobClass(), job.client(), null), Caller.PROXY));
        return pool.route(
                job,
                (server, onReply) -> forwarder.forward(server, status -> {
                    onReply.accept(status);
                    run.tracker.complete(new Completion(id, server, null, null, false, status, true));
                }),
                () -> {});
    }

    private void send(Run run, ProxyRequest request, int attempt) {
        run.proxy.send(request, reply -> {
            boolean refused = reply.status() != request.status();
            boolean measured = request.time() >= warmUp && request.takesWorker();
            if (measured) {
                run.attempts++;
                run.refusals += refused ? 1 : 0;
                run.taken.merge(reply.server(), 1, Integer::sum);
            }
            if (refused && reply.status() == ProxyRequest.CLIENT_CLOSED && attempt < retriesAfterLeaving) {
                send(run, request, attempt + 1);
            } else if (refused && attempt < retries && reply.response() < RETRY_SECONDS) {
                run.loop.after(RETRY_SECONDS, () -> send(run, request, attempt + 1));
            } else if (measured) {
                double response = run.loop.now() - request.time();
                run.cost += refused && Double.isFinite(patience) ? patience : response;
                run.responses.add(response);
                run.unanswered += refused ? 1 : 0;
                run.byRoute
                        .computeIfAbsent(
                                String.valueOf(request.job().jobClass()), route -> new DoubleSummaryStatistics())
                        .accept(response);
            }
        });
    }
}
