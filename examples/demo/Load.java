package demo;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/**
 * Sends 60 requests a second at random moments, which keeps four demo workers about 80% busy. Every run sends the same
 * requests, so two balancers can be compared.
 *
 * <pre>java examples/demo/Load.java URL [SECONDS]</pre>
 */
public final class Load {
    private static final double RATE = 60;

    private record Route(String path, double share, double meanMillis) {}

    private static final List<Route> ROUTES = List.of(
            new Route("/ping", 0.55, 7),
            new Route("/item", 0.2, 20),
            new Route("/list", 0.17, 60),
            new Route("/search", 0.065, 300),
            new Route("/report", 0.015, 900));

    private Load() {}

    public static void main(String[] arguments) {
        if (arguments.length == 0
                || !arguments[0].matches("https?://.+")
                || (arguments.length > 1 && !arguments[1].matches("[1-9]\\d{0,4}"))) {
            System.err.println("Usage: java examples/demo/Load.java http://localhost:8000 [SECONDS]");
            System.exit(2);
        }
        int seconds = arguments.length > 1 ? Integer.parseInt(arguments[1]) : 90;
        HttpClient client =
                HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
        Random random = new Random(1);
        List<CompletableFuture<Double>> replies = new ArrayList<>();
        System.out.println("Sending requests for " + seconds + " seconds.");
        long start = System.nanoTime();
        for (double time = 0; time < seconds; time += random.nextExponential() / RATE) {
            LockSupport.parkNanos(start + (long) (1e9 * time) - System.nanoTime());
            replies.add(send(client, URI.create(arguments[0]).resolve(draw(random))));
        }
        double[] millis = replies.stream()
                .mapToDouble(CompletableFuture::join)
                .filter(Double::isFinite)
                .sorted()
                .toArray();
        System.out.println(millis.length + " of " + replies.size() + " requests were served.");
        if (millis.length > 0) {
            System.out.printf(
                    Locale.ROOT,
                    "The mean was %.0f ms, and the 99th percentile %.0f ms.%n",
                    Arrays.stream(millis).average().orElseThrow(),
                    millis[millis.length * 99 / 100]);
        }
    }

    /** A path that says how long its request takes. Within a route, that is lognormal. */
    private static String draw(Random random) {
        int index = 0;
        for (double point = random.nextDouble();
                index < ROUTES.size() - 1 && point >= ROUTES.get(index).share();
                index++) {
            point -= ROUTES.get(index).share();
        }
        Route route = ROUTES.get(index);
        // With three decimals hardly any value comes twice, so Usher cannot learn the sizes from the query.
        double millis = route.meanMillis() * Math.exp(0.6 * random.nextGaussian() - 0.18);
        return route.path() + "?ms=" + Math.round(1000 * millis) / 1000.0;
    }

    /** The milliseconds until the reply, or NaN if the request failed. */
    private static CompletableFuture<Double> send(HttpClient client, URI target) {
        long sent = System.nanoTime();
        return client.sendAsync(
                        HttpRequest.newBuilder(target)
                                .timeout(Duration.ofMinutes(1))
                                .build(),
                        HttpResponse.BodyHandlers.discarding())
                .handle((reply, failure) ->
                        failure == null && reply.statusCode() == 200 ? (System.nanoTime() - sent) / 1e6 : Double.NaN);
    }
}
