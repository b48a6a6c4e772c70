import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A dispatcher that asks Usher for every decision. It replays an Azure LLM inference trace on four FCFS servers at load
 * 0.8: the first half describes the system, and the second half is dispatched.
 *
 * <pre>java examples/ReplayTrace.java AzureLLMInferenceTrace_conv.csv [http://localhost:8080]</pre>
 */
public final class ReplayTrace {
    private static final int SERVERS = 4;
    private static final double LOAD = 0.8;
    private static final String HEADER = "TIMESTAMP,ContextTokens,GeneratedTokens";
    private static final Pattern CHOSEN = Pattern.compile("\"server\":\"s(\\d+)\"");
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static final List<List<String>> POLICIES = List.of(
            List.of("jsq", "{type: jsq}"),
            List.of("jsq, ties: first", "{type: jsq, ties: first}"),
            List.of("lwl", "{type: lwl}"),
            List.of("fpi(round-robin)", "{type: fpi, basis: {type: round-robin}}"),
            List.of("fpi(size-intervals)", "{type: fpi, basis: {type: size-intervals, switchRoles: true}}"));

    private record Job(double time, double size) {}

    private ReplayTrace() {}

    public static void main(String[] arguments) throws InterruptedException {
        if (arguments.length < 1 || arguments.length > 2) {
            System.err.println("Usage: java examples/ReplayTrace.java TRACE.csv [URL]");
            System.exit(2);
        }
        String service = arguments.length > 1 ? arguments[1].replaceAll("/$", "") : "http://localhost:8080";
        try {
            compare(read(Path.of(arguments[0])), service + "/v1/systems/replay-" + UUID.randomUUID());
        } catch (IOException | IllegalArgumentException failure) {
            System.err.println(
                    failure instanceof ConnectException ? "Usher is not running at " + service : failure.getMessage());
            System.exit(1);
        }
    }

    private static void compare(List<Job> jobs, String system) throws IOException, InterruptedException {
        List<Job> past = normalised(jobs.subList(0, jobs.size() / 2));
        List<Job> future = normalised(jobs.subList(jobs.size() / 2, jobs.size()));
        System.out.printf("%-20s %13s %9s%n", "policy", "mean response", "over jsq");
        double baseline = 0;
        for (List<String> policy : POLICIES) {
            send("PUT", system, "application/yaml", """
                    arrivals: {type: poisson, rate: %s}
                    jobSize: {type: empirical, samples: %s}
                    servers: [{id: s0}, {id: s1}, {id: s2}, {id: s3}]
                    policy: %s
                    """.formatted(
                            LOAD * SERVERS, past.stream().map(Job::size).toList(), policy.get(1)));
            double response = replay(future, system + "/decisions");
            baseline = baseline == 0 ? response : baseline;
            System.out.printf("%-20s %13.3f %9.3f%n", policy.get(0), response, response / baseline);
        }
        send("DELETE", system, "application/json", "");
    }

    /** The mean response time. Each queue is kept as the times at which its jobs will finish. */
    private static double replay(List<Job> jobs, String decisions) throws IOException, InterruptedException {
        List<Deque<Double>> queues =
                Stream.<Deque<Double>>generate(ArrayDeque::new).limit(SERVERS).toList();
        double total = 0;
        for (Job job : jobs) {
            StringJoiner request = new StringJoiner(",", "{\"job\":{\"size\":" + job.size() + "},\"servers\":[", "]}");
            for (int server = 0; server < SERVERS; server++) {
                Deque<Double> queue = queues.get(server);
                queue.removeIf(finish -> finish <= job.time());
                double backlog = queue.isEmpty() ? 0 : queue.getLast() - job.time();
                request.add("{\"id\":\"s" + server + "\",\"count\":" + queue.size() + ",\"backlog\":" + backlog + "}");
            }
            Matcher chosen = CHOSEN.matcher(send("POST", decisions, "application/json", request.toString()));
            if (!chosen.find()) {
                throw new IOException("The answer names no server. Is that address Usher's?");
            }
            Deque<Double> queue = queues.get(Integer.parseInt(chosen.group(1)));
            queue.add((queue.isEmpty() ? job.time() : queue.getLast()) + job.size());
            total += queue.getLast() - job.time();
        }
        return total / jobs.size();
    }

    /** A job's size in seconds is a linear fit to Llama2-70B on H100s at batch size 1. Jobs of size 0 are dropped. */
    private static List<Job> read(Path trace) throws IOException {
        if (!Files.isRegularFile(trace)) {
            throw new IOException(trace + " is not a file");
        }
        List<String> lines = new String(Files.readAllBytes(trace), "UTF-8")
                .replace("\uFEFF", "")
                .strip()
                .lines()
                .toList();
        if (lines.size() < 5 || !lines.get(0).equals(HEADER)) {
            throw new IOException(trace + " must have the header " + HEADER + " and at least four jobs");
        }
        List<Job> jobs = new ArrayList<>();
        for (int line = 1; line < lines.size(); line++) {
            try {
                String[] cells = Arrays.copyOf(lines.get(line).split(","), 3);
                Duration time = Duration.between(
                        LocalDateTime.of(2023, 1, 1, 0, 0), LocalDateTime.parse(cells[0].replace(' ', 'T')));
                jobs.add(new Job(
                        time.toNanos() / 1e9, 0.0001 * Long.parseLong(cells[1]) + 0.0304 * Long.parseLong(cells[2])));
            } catch (RuntimeException malformed) {
                throw new IOException(
                        "Line " + (line + 1) + " of " + trace + " is not a time and two token counts", malformed);
            }
        }
        return jobs.stream()
                .filter(job -> job.size() > 0)
                .sorted(Comparator.comparingDouble(Job::time))
                .toList();
    }

    /** Scales sizes to a mean of 1, and stretches time to the load. */
    private static List<Job> normalised(List<Job> jobs) {
        double mean = jobs.stream().mapToDouble(Job::size).average().orElseThrow();
        double start = jobs.get(0).time();
        double stretch =
                jobs.size() / (LOAD * SERVERS) / (jobs.get(jobs.size() - 1).time() - start);
        return jobs.stream()
                .map(job -> new Job((job.time() - start) * stretch, job.size() / mean))
                .toList();
    }

    private static String send(String method, String url, String type, String body)
            throws IOException, InterruptedException {
        HttpResponse<String> response = HTTP.send(
                HttpRequest.newBuilder(URI.create(url))
                        .header("Content-Type", type)
                        .method(method, HttpRequest.BodyPublishers.ofString(body))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        if (response.statusCode() >= 300) {
            throw new IOException(method + " " + url + " failed: " + response.body());
        }
        return response.body();
    }
}
