package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ApiClient;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import tools.jackson.databind.JsonNode;

/** Real nginx reaches real php-fpm and uWSGI both directly and through the relay, and must get the same. */
class CgiRelayTest {
    private static final String PHP = """
            <?php
            http_response_code((int) ($_GET['status'] ?? 200));
            error_log('a line for the log');
            echo $_SERVER['REQUEST_METHOD'], ' ', $_SERVER['REQUEST_URI'], ' ', md5(file_get_contents('php://input')),
                ' ', strlen($_SERVER['HTTP_COOKIE'] ?? ''), str_repeat('.', (int) ($_GET['dots'] ?? 0));
            """;
    private static final String PYTHON = """
            from hashlib import md5
            from urllib.parse import parse_qsl
            def application(request, start):
                query = dict(parse_qsl(request['QUERY_STRING']))
                body = ' '.join([request['REQUEST_METHOD'], request['REQUEST_URI'], md5(request['wsgi.input'].read()).hexdigest(),
                    str(len(request.get('HTTP_COOKIE', '')))]) + '.' * int(query.get('dots', 0))
                start(query.get('status', '200') + ' Any', [('Content-Length', str(len(body)))])
                return [body.encode()]
            """;

    @TempDir
    Path folder;

    private RunningService usher;

    @ParameterizedTest
    @CsvSource({"fastcgi, false", "fastcgi, true", "uwsgi, false"})
    void theSiteGetsWhatItGotBefore(String protocol, boolean keepAlive) throws IOException {
        ChildProcess.openToAll(folder);
        String server = "unix:" + folder.resolve("app.sock");
        String relay = "unix:" + folder.resolve("relay.sock");
        try (ChildProcess application = protocol.equals("fastcgi") ? php() : uwsgi();
                RunningService service = new RunningService(
                        folder.resolve("data"),
                        "--usher.relays.web.listen=" + relay,
                        "--usher.relays.web.socket-mode=0666",
                        "--usher.relays.web.protocol=" + protocol,
                        "--usher.relays.web.keep-alive=" + keepAlive);
                ChildProcess direct = nginx("direct", protocol, server, false);
                ChildProcess relayed = nginx("relayed", protocol, relay, keepAlive)) {
            usher = service;
            assertThat(relayed.client().get("/").text()).isEqualTo("sorry");
            usher.put(
                    "web",
                    "learn: true\nroutes: [{prefix: /items}, {prefix: /upload}]\nhold: {patience: 600}\nservers: [{id: a, limit: 1, address: '"
                            + server + "'}]");
            RunningService.await(() -> usher.get("/actuator/health/readiness").status(), status -> status == 200);
            for (String request : List.of(
                    "GET /items/7?a=b",
                    "HEAD /items/8",
                    "POST /upload",
                    "GET /large?dots=3000000",
                    "GET /?status=500")) {
                assertThat(send(relayed, request).join())
                        .as(application::output)
                        .isEqualTo(send(direct, request).join())
                        .matches("(?s)[25]00 (|" + request.substring(0, 5) + ".* 5000\\.*)");
            }
            JsonNode state = await(now -> now.at("/servers/0/completed").asInt() >= 4
                    && now.at("/servers/0/failed").asInt() == 1);
            assertThat(state.at("/estimates/classes").findValuesAsString("name"))
                    .contains("/items/*", "/upload");

            usher.post("web/jobs", "id: blocker");
            CompletableFuture<String> held = send(relayed, "POST /held");
            await(now -> now.path("held").asInt() == 1);
            usher.post("web/completions", "id: blocker\noutcome: aborted");
            assertThat(held.join()).isEqualTo(send(direct, "POST /held").join());

            usher.post("web/jobs", "id: blocker\nserviceTimes: {a: 5000}");
            usher.post("web/jobs", "id: lane\nserviceTimes: {a: 0.000001}");
            assertThat(relayed.client().get("/").header("Retry-After")).matches("\\d+");
            usher.post("web/completions", "id: blocker\noutcome: aborted");
            usher.post("web/completions", "id: lane\noutcome: aborted");

            application.close();
            assertThat(send(relayed, "POST /").join()).isEqualTo("502 sorry");
        }
        assertThat(folder.resolve("relay.sock")).doesNotExist();
    }

    private JsonNode await(Predicate<JsonNode> wanted) {
        return RunningService.await(() -> usher.get("/v1/systems/web/state").json(), wanted);
    }

    private static CompletableFuture<String> send(ChildProcess proxy, String request) {
        String[] words = request.split(" ");
        return proxy.client()
                .start(
                        words[0],
                        words[1],
                        words[0].equals("POST") ? "x".repeat(300_000) : "",
                        "Cookie",
                        "c".repeat(5000))
                .thenApply((ApiClient.Reply reply) -> reply.status() + " " + reply.text());
    }

    private ChildProcess nginx(String name, String protocol, String upstream, boolean keepAlive) throws IOException {
        return ChildProcess.nginx(folder.resolve(name), """
                upstream app { server %s; %s }
                server {
                  listen PORT;
                  error_page 502 @sorry;
                  location @sorry { return 502 sorry; }
                  location / {
                    fastcgi_keep_conn %s;
                    CGI_param SCRIPT_FILENAME %s; CGI_param REQUEST_METHOD $request_method; CGI_param REQUEST_URI $request_uri;
                    CGI_param QUERY_STRING $query_string; CGI_param CONTENT_LENGTH $content_length;
                    CGI_param SERVER_PROTOCOL $server_protocol;
                    CGI_pass app;
                  }
                }
                """.formatted(
                        upstream, keepAlive ? "keepalive 4;" : "", keepAlive ? "on" : "off", folder.resolve("app.php"))
                .replace("CGI", protocol));
    }

    /** A second pool is on a port, which shows when the server has started. */
    private ChildProcess php() throws IOException {
        int port = ExternalTools.freePort();
        Files.writeString(folder.resolve("app.php"), PHP);
        String pool = "pm = static\npm.max_children = 2\nlisten.mode = 0666\n";
        Files.writeString(
                folder.resolve("fpm.conf"),
                "[global]\nerror_log = fpm.log\n[app]\nlisten = " + folder.resolve("app.sock") + "\n" + pool
                        + "[ready]\nlisten = 127.0.0.1:" + port + "\n" + pool);
        return ChildProcess.of(
                folder,
                port,
                ExternalTools.requireAnyVersion("php-fpm").toString(),
                "-FRn",
                "-p",
                folder.toString(),
                "-y",
                "fpm.conf");
    }

    private ChildProcess uwsgi() throws IOException {
        int port = ExternalTools.freePort();
        Files.writeString(folder.resolve("app.py"), PYTHON);
        return ChildProcess.of(
                folder,
                port,
                (ExternalTools.require("uwsgi_python3") + " --socket app.sock --chmod-socket=666 --socket 127.0.0.1:"
                                + port + " --buffer-size 16384 --wsgi-file app.py")
                        .split(" "));
    }
}
