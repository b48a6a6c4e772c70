package io.usher.replay;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Draws a farm, its traffic and a mix of faults from a seed. */
public final class RandomTrafficCase {
    private static final int JOBS = 8000;

    /** The mean ratio of this many samples has about a third of the noise of one. */
    private static final int SAMPLES = 8;

    final TrafficCase traffic;
    private final long seed;

    /** Draws what all samples have in common. The requests come from the traffic's own generator. */
    private final Random random;

    private final StringJoiner description = new StringJoiner("; ");
    private final double meanSize;
    private double capacity;
    private double rate;
    private double seconds;
    private int servers;

    public RandomTrafficCase(long seed) {
        this(seed, 0);
    }

    private RandomTrafficCase(long seed, int sample) {
        this.seed = seed;
        SplittableRandom seeds = new SplittableRandom(seed);
        random = new Random(seeds.nextLong());
        traffic = new TrafficCase(seeds.nextLong() + sample);
        meanSize = oneOf(0.02, 0.12, 0.5);
        drawFarm();
        double load = oneOf(0.3, 0.6, 0.75, 0.85);
        rate = load * capacity / meanSize;
        drawRequests();
        description.add("load " + load + " of " + meanSize + " s for " + Math.round(seconds) + " s");
        for (int faults = random.nextInt(4); faults > 0; faults--) {
            drawFault(load);
        }
    }

    /** @param fields those of the system besides learn and servers, each followed by a comma */
    public TrafficCase.Comparison compare(String fields) {
        return traffic.compare(fields);
    }

    /**
     * The mean ratio on other requests for the same farm, routes and faults. One run may be unlucky, as when two huge
     * jobs land on one server, but a rule that does harm does so again.
     */
    public double repeatedRatio(String fields) {
        return IntStream.rangeClosed(1, SAMPLES)
                .mapToDouble(sample ->
                        new RandomTrafficCase(seed, sample).compare(fields).meanRatio())
                .average()
                .orElseThrow();
    }

    /** What chance alone does: the mean of least-connections with its ties broken at random, over its usual one. */
    public double chanceRatio() {
        TrafficCase other = new RandomTrafficCase(seed).traffic;
        other.ties = new Random(seed);
        return other.run(null).mean() / traffic.run(null).mean();
    }

    private double oneOf(double... values) {
        return values[random.nextInt(values.length)];
    }

    private void drawFarm() {
        servers = (int) oneOf(2, 3, 4, 4, 6, 10);
        int kind = random.nextInt(16);
        boolean unequal = random.nextInt(3) == 0;
        int common = (int) oneOf(2, 4, 8);
        double detail = random.nextDouble();
        ServerModel beforeDatabase = ServerModel.beforeDatabase(servers, 16, common, 0.1 + 0.5 * detail);
        for (int i = 0; i < servers; i++) {
            ServerModel model = kind == 15
                    ? named("database of " + common, beforeDatabase)
                    : drawServer(kind, common, unequal ? oneOf(0.5, 1, 1, 2) : 1, detail);
            traffic.servers(1, model);
            capacity += model.capacity();
        }
    }

    /** @param detail from 0 to 1. It sets what all servers of this kind have in common. */
    private ServerModel drawServer(int kind, int common, double speed, double detail) {
        int workers = kind < 3 || (kind == 10 && detail < 0.5) ? 1 : kind == 5 ? (int) oneOf(1, 2, 4, 8) : common;
        BackendShape plain = BackendShape.workers(workers, speed);
        String name = workers + "x" + speed;
        return switch (kind) {
            case 6 -> named("cores " + name, ServerModel.of(BackendShape.sharedCores(workers, speed)));
            case 7 -> named("contended " + name, ServerModel.of(FaultyBackend.batches(workers, 0.12, speed)));
            case 8 -> named("batching " + name, ServerModel.batching(workers, 0.4 * detail, speed));
            case 9 ->
                named(
                        "growing " + name,
                        ServerModel.growing(
                                Math.max(1, workers / 4),
                                workers,
                                detail < 0.5 ? 1 : 2,
                                (int) (1 + 5 * detail),
                                speed));
            case 10 -> {
                double roundTrip = oneOf(0, 0.05, 0.35, 1);
                yield named("distant " + roundTrip + " " + name, ServerModel.distant(plain, roundTrip * meanSize));
            }
            case 11 -> named("processes " + name, ServerModel.processes(2, workers / 2, speed));
            case 12, 13 -> {
                int threads = kind == 12 ? 3 * workers : 200;
                yield named(
                        threads + " workers on " + workers / 2 + "x" + speed + share(detail),
                        ServerModel.application(threads, workers / 2, 0.3 + 0.7 * detail, speed));
            }
            case 14 -> named("event loop x" + speed + share(detail), ServerModel.eventLoop(0.3 + 0.7 * detail, speed));
            default -> named(name, ServerModel.of(plain));
        };
    }

    private static String share(double detail) {
        return " computing " + Math.round(30 + 70 * detail) + "%";
    }

    private ServerModel named(String name, ServerModel model) {
        description.add(name);
        return model;
    }

    private void drawRequests() {
        int routes = (int) oneOf(1, 3, 8, 300);
        double between = oneOf(0, 0.3, 1, 1.5);
        double within = oneOf(0, 0.3, 0.6, 1, 1.4);
        boolean hinted = random.nextInt(4) == 0;
        boolean bursty = random.nextInt(4) == 0;
        description.add(routes + " routes, between " + between + ", within " + within + (hinted ? ", hinted" : "")
                + (bursty ? ", bursty" : ""));
        double[] means = DoubleStream.generate(() -> Math.exp(between * random.nextGaussian()))
                .limit(routes)
                .toArray();
        int[] route = IntStream.generate(() -> (int) (routes * Math.pow(traffic.random.nextDouble(), 2)))
                .limit(JOBS)
                .toArray();
        double[] hints = DoubleStream.generate(() -> hinted ? traffic.noise(0.7) : 1)
                .limit(JOBS)
                .toArray();
        double[] sizes = IntStream.range(0, JOBS)
                .mapToDouble(job -> means[route[job]] * hints[job] * traffic.noise(within))
                .toArray();
        double scale = meanSize / Arrays.stream(sizes).average().orElseThrow();
        // A limit that is learned on light traffic must still be right when more comes.
        int quietJobs = random.nextInt(4) == 0 ? JOBS / 8 : 0;
        description.add(quietJobs > 0 ? "quiet at first" : "steady");
        // A quarter of the farms have two surges or one spike, in which some of the jobs come faster than the capacity.
        double rush = oneOf(0, 0, 0, 0, 0, 0, 1.4, 3);
        int period = rush > 2 ? JOBS : JOBS / 2;
        description.add(rush == 0 ? "no rush" : "rush of " + rush);
        double time = 0;
        for (int job = 0; job < JOBS; job++) {
            boolean rushes = rush > 0 && job % period >= period / 2 && job % period < period / 2 + JOBS / 20;
            time += traffic.random.nextExponential()
                    / (rushes ? rush * capacity / meanSize : job < quietJobs ? rate / 4 : rate)
                    * (!bursty ? 1 : traffic.random.nextInt(5) == 0 ? 4.96 : 0.01);
            Double hint = !hinted ? null : traffic.random.nextInt(2000) == 0 ? 1e7 : 1000 * hints[job];
            traffic.requests.add(ProxyRequest.of(time, "/r" + route[job] + "/" + job, hint, scale * sizes[job]));
        }
        seconds = time;
        traffic.timeout = Math.max(60, 3 * scale * Arrays.stream(sizes).max().orElseThrow());
    }

    private void drawFault(double load) {
        double from = seconds * 0.6 * random.nextDouble();
        double to = from + seconds * oneOf(0.05, 0.3);
        int index = random.nextInt(servers);

        // A server may go out only if the others can carry the load, with room for giants.
        boolean spare = (load + 0.06) * capacity
                        < 0.95 * (capacity - traffic.models.get(index).capacity())
                && !description.toString().contains("out:");
        int kind = random.nextInt(spare ? 9 : 5);
        switch (kind) {
            case 0 -> {
                int waiting = (int) oneOf(2, 5);
                description.add("refuse at " + waiting);
                traffic.mostWaiting = waiting;
            }
            case 1 -> {
                int status = (int) oneOf(400, 404, 500);
                String route = random.nextBoolean() ? "/broken" : "/r0/1";
                description.add("bursts of " + status + " on " + route);
                for (double time = from; time < seconds; time += traffic.random.nextExponential() * 100 / rate) {
                    for (int i = 0; i < 12; i++) {
                        traffic.requests.add(ProxyRequest.withoutWorker(time + i * 0.001, route, 0.002, status));
                    }
                }
            }
            case 2 -> {
                int status = (int) oneOf(101, 200, ProxyRequest.CLIENT_CLOSED);
                description.add("idle connections with " + status);
                traffic.stream(
                        servers * oneOf(0.03, 0.2),
                        0,
                        seconds,
                        time -> ProxyRequest.withoutWorker(
                                time, "/socket", 8 + 17 * traffic.random.nextDouble(), status));
            }
            case 3 -> {
                description.add("a few giants");
                traffic.stream(
                        0.03 * capacity / (200 * meanSize),
                        0,
                        seconds,
                        time -> ProxyRequest.of(time, "/export", null, 200 * meanSize));
                traffic.timeout = Math.max(traffic.timeout, 2000 * meanSize);
            }
            case 4 -> {
                traffic.lostShare = oneOf(0.002, 0.02);
                description.add("lost " + traffic.lostShare);
            }
            default -> drawOutage(kind - 5, index, from, to);
        }
    }

    private void drawOutage(int kind, int index, double from, double to) {
        String server = "s" + index;
        BackendShape shape = traffic.models.get(index).shape();
        String span = " from " + Math.round(from) + " to " + Math.round(to);
        switch (kind) {
            case 0 -> {
                int status = (int) oneOf(429, 500, 502);
                description.add("out: " + server + " gives " + status + span);
                traffic.at(from, run -> run.proxy.backend(server).failWith(status))
                        .at(to, run -> run.proxy.backend(server).failWith(0));
            }
            case 1 -> {
                description.add("out: " + server + " hangs" + span);
                traffic.at(from, run -> run.proxy.backend(server).hang(true))
                        .at(to, run -> run.proxy.backend(server).hang(false));
            }
            case 2 -> {
                description.add("out: " + server + " leaves" + span);
                List<String> all = TrafficCase.ids(servers);
                traffic.at(
                                from,
                                run -> run.setServers.accept(all.stream()
                                        .filter(id -> !id.equals(server))
                                        .toList()))
                        .at(to, run -> run.setServers.accept(all));
            }
            default -> {
                description.add("out: " + server + " slows" + span);
                BackendShape slow =
                        new BackendShape(shape.slots(), jobs -> shape.pace().applyAsDouble(jobs) / 4);
                traffic.at(from, run -> run.proxy.backend(server).reshape(slow))
                        .at(to, run -> run.proxy.backend(server).reshape(shape));
            }
        }
    }

    @Override
    public String toString() {
        return description.toString();
    }
}
