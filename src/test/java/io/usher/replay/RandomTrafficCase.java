package io.usher.replay;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Draws a farm, its traffic and a mix of faults from a seed. */
public final class RandomTrafficCase {
    private static final int JOBS = 8000;

    final TrafficCase traffic;
    private final Random random;
    private final StringJoiner description = new StringJoiner("; ");
    private final double meanSize;
    private double capacity;
    private double rate;
    private double seconds;
    private int servers;

    public RandomTrafficCase(long seed) {
        traffic = new TrafficCase(seed);
        random = traffic.random;
        meanSize = oneOf(0.02, 0.12, 0.5);
        drawFarm();
        double load = oneOf(0.3, 0.6, 0.75, 0.85);
        rate = load * capacity / meanSize;
        seconds = JOBS / rate;
        description.add("load " + load + " of " + meanSize + " s for " + Math.round(seconds) + " s");
        drawRequests();
        for (int faults = random.nextInt(4); faults > 0; faults--) {
            drawFault(load);
        }
    }

    /** @param fields those of the system besides learn and servers, each followed by a comma */
    public TrafficCase.Comparison compare(String fields) {
        return traffic.compare(fields);
    }

    /**
     * How far chance alone moves the mean: that of least-connections when it breaks its ties otherwise, over its usual
     * one.
     */
    public List<Double> chanceRatios() {
        double usual = traffic.run(null).mean();
        List<Double> ratios = new ArrayList<>();
        for (traffic.headStart = 1; traffic.headStart < servers; traffic.headStart++) {
            ratios.add(traffic.run(null).mean() / usual);
        }
        traffic.headStart = 0;
        return ratios;
    }

    private double oneOf(double... values) {
        return values[random.nextInt(values.length)];
    }

    private void drawFarm() {
        servers = (int) oneOf(2, 3, 4, 4, 6, 10);
        int kind = random.nextInt(8);
        boolean unequal = random.nextInt(3) == 0;
        int common = (int) oneOf(2, 4, 8);
        for (int i = 0; i < servers; i++) {
            double speed = unequal ? oneOf(0.5, 1, 1, 2) : 1;
            int workers = kind < 3 ? 1 : kind == 5 ? (int) oneOf(1, 2, 4, 8) : common;
            traffic.servers(
                    1,
                    kind == 6
                            ? BackendShape.sharedCores(workers, speed)
                            : kind == 7
                                    ? FaultyBackend.batches(workers, 0.12, speed)
                                    : BackendShape.workers(workers, speed));
            capacity += workers * traffic.shapes.get(i).pace().applyAsDouble(workers);
            description.add((kind == 6 ? "cores " : kind == 7 ? "batch " : "") + workers + "x" + speed);
        }
    }

    private void drawRequests() {
        int routes = (int) oneOf(1, 3, 8, 300);
        double between = oneOf(0, 0.3, 1, 1.5);
        double within = oneOf(0, 0.3, 0.6, 1, 1.4);
        boolean hinted = random.nextInt(4) == 0;
        boolean bursty = random.nextInt(4) == 0;
        description.add(routes + " routes, between " + between + ", within " + within + (hinted ? ", hinted" : "")
                + (bursty ? ", bursty" : ""));
        double[] means = DoubleStream.generate(() -> traffic.noise(between))
                .limit(routes)
                .toArray();
        int[] route = IntStream.generate(() -> (int) (routes * Math.pow(random.nextDouble(), 2)))
                .limit(JOBS)
                .toArray();
        double[] hints = DoubleStream.generate(() -> hinted ? traffic.noise(0.7) : 1)
                .limit(JOBS)
                .toArray();
        double[] sizes = IntStream.range(0, JOBS)
                .mapToDouble(job -> means[route[job]] * hints[job] * traffic.noise(within))
                .toArray();
        double scale = meanSize / Arrays.stream(sizes).average().orElseThrow();
        double time = 0;
        for (int job = 0; job < JOBS; job++) {
            time += random.nextExponential() / rate * (!bursty ? 1 : random.nextInt(5) == 0 ? 4.96 : 0.01);
            Double hint = !hinted ? null : random.nextInt(2000) == 0 ? 1e7 : 1000 * hints[job];
            traffic.requests.add(ProxyRequest.of(time, "/r" + route[job] + "/" + job, hint, scale * sizes[job]));
        }
        traffic.timeout = Math.max(60, 3 * scale * Arrays.stream(sizes).max().orElseThrow());
    }

    private void drawFault(double load) {
        double from = seconds * 0.6 * random.nextDouble();
        double to = from + seconds * oneOf(0.05, 0.3);
        int index = random.nextInt(servers);

        BackendShape shape = traffic.shapes.get(index);
        // A server may go out only if the others can carry the load, with room for giants.
        boolean spare = (load + 0.06) * capacity
                        < 0.95
                                * (capacity
                                        - Math.min(shape.slots(), 8)
                                                * shape.pace().applyAsDouble(1))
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
                for (double time = from; time < seconds; time += random.nextExponential() * 100 / rate) {
                    for (int i = 0; i < 12; i++) {
                        traffic.requests.add(ProxyRequest.withoutWorker(time + i * 0.001, route, 0.002, status));
                    }
                }
            }
            case 2 -> {
                int status = (int) oneOf(101, 200);
                description.add("idle connections with " + status);
                traffic.stream(
                        servers * oneOf(0.03, 0.2),
                        0,
                        seconds,
                        time -> ProxyRequest.withoutWorker(time, "/socket", 8 + 17 * random.nextDouble(), status));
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
        BackendShape shape = traffic.shapes.get(index);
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
