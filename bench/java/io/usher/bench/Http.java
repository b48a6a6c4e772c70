package io.usher.bench;

import bare.Echo;
import io.usher.Usher;
import io.usher.testing.ChildProcess;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;

/**
 * Requests a second on eight servers with 16 connections, beside nginx's fixed reply and a bare controller. Needs wrk.
 */
public final class Http {
    static final String SYSTEM =
            "arrivals: {type: poisson, rate: 6400}\njobSize: {type: exponential, mean: 0.001}\npolicy: {type: fpi, basis: {type: round-robin}}\nservers: "
                    + TestSystem.servers(8, "");
    static final String DECISION = "{\"job\":{\"size\":0.001},\"servers\":"
            + IntStream.range(0, 8)
                    .mapToObj(i -> "{\"id\":\"s" + i + "\",\"backlog\":0.000" + (i * 37 % 10 + 1) + "}")
                    .toList()
            + "}";

    /** On two busy cores, Java takes about this many seconds to compile what it will. */
    private static final int WARM_UP = Integer.getInteger("warm", 60);

    private Http() {}

    public static void main(String[] arguments) throws IOException {
        Path folder = Files.createTempDirectory("usher-bench");
        Path post = Files.writeString(
                folder.resolve("post.lua"),
                "wrk.method = 'POST'\nwrk.headers['Content-Type'] = 'application/json'\nwrk.body = '" + DECISION + "'");
        try (ChildProcess nginx = ChildProcess.nginx(
                        folder, "keepalive_requests 1000000000; server { listen PORT; return 200 ok; }");
                ChildProcess bare = ChildProcess.java(
                        folder,
                        Echo.class,
                        "--spring.config.name=none",
                        "--server.address=127.0.0.1",
                        "--server.tomcat.max-keep-alive-requests=-1",
                        "--spring.autoconfigure.exclude=org.springframework.boot.micrometer.observation.autoconfigure.ObservationAutoConfiguration");
                ChildProcess usher = ChildProcess.java(folder, Usher.class)) {
            usher.client().put("bench", SYSTEM);
            double fixed = wrk(nginx, "/", 4, null);
            double echoes = steady(bare, "/echo", post);
            double decisions = steady(usher, "/v1/systems/bench/decisions", post);
            picks(usher, "bench", WARM_UP);
            double picks = picks(usher, "bench", 6);
            JsonNode state = usher.client().get("/v1/systems/bench/state").json();
            Timing.print("nginx's fixed reply     %,7.0f a second", fixed);
            Timing.print("bare controller         %,7.0f", echoes);
            Timing.print(
                    "decisions               %,7.0f   %.2f of the controller, %.2f of nginx",
                    decisions, decisions / echoes, decisions / fixed);
            Timing.print(
                    "pick and its completion %,7.0f   %.2f of nginx (%,d completed, %,d left, by %s)",
                    picks,
                    picks / fixed,
                    total(state, "completed"),
                    total(state, "count"),
                    state.path("policy").asString());
        } finally {
            FileSystemUtils.deleteRecursively(folder);
        }
    }

    /** Picks a second, each with its completion. */
    static double picks(ChildProcess usher, String system, int seconds) throws IOException {
        return wrk(
                usher,
                "/v1/systems/" + system + "/pick",
                seconds,
                Path.of(System.getProperty("bench.dir", "bench"), "pick.lua"));
    }

    private static long total(JsonNode state, String field) {
        return state.findValues(field).stream().mapToLong(JsonNode::asLong).sum();
    }

    private static double steady(ChildProcess server, String path, Path script) throws IOException {
        wrk(server, path, WARM_UP, script);
        return wrk(server, path, 6, script);
    }

    private static double wrk(ChildProcess server, String path, int seconds, Path script) throws IOException {
        String[] options = script == null ? new String[0] : new String[] {"-s", script.toString()};
        return Wrk.run(server.client().url() + path, 16, seconds, options).perSecond();
    }
}
