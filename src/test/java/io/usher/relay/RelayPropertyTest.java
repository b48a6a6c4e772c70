package io.usher.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.testing.ExternalTools;
import io.usher.testing.RunningService;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterContainer;
import net.jqwik.api.lifecycle.BeforeContainer;
import org.springframework.util.FileSystemUtils;

/** Random requests and replies, split at random, come out of the relay as they went in. */
class RelayPropertyTest {
    private static final int PORT = ExternalTools.freePort();
    private static Path folder;
    private static RunningService usher;
    private static ServerSocket listener;

    private enum Framing {
        NONE,
        LENGTH,
        CHUNKS,
        CLOSE
    }

    private record Message(String head, Framing framing, String body, String trailers) {}

    @BeforeContainer
    static void start() throws IOException {
        folder = Files.createTempDirectory("relay");
        listener = Wire.listen();
        usher = new RunningService(
                folder,
                "--usher.relays.web.listen=" + PORT,
                "--usher.relays.web.behind-proxy=true",
                "--usher.relays.web.servers=" + Wire.address(listener));
    }

    @AfterContainer
    static void stop() throws IOException {
        usher.close();
        listener.close();
        FileSystemUtils.deleteRecursively(folder);
    }

    @Property(seed = "1", tries = 100, shrinking = ShrinkingMode.OFF)
    void theBytesAreTheSame(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        try (Wire client = Wire.to(PORT)) {
            Framing last = Framing.NONE;
            for (int turn = 0; turn < 3 && last != Framing.CLOSE; turn++) {
                String method = pick(random, "GET", "POST", "HEAD", "PATCH", "PROPFIND");
                Message request = message(
                        random,
                        method + " /" + text(random, 80, '!', '\u00ff').replace("\177", "")
                                + " HTTP/1.1\r\nX-Request-Start: t=1\r\n",
                        pick(random, Framing.NONE, Framing.LENGTH, Framing.CHUNKS));
                int status = pick(random, 200, 201, 204, 304, 404, 500);
                Message reply = message(
                        random,
                        "HTTP/1.1 " + status + " A" + text(random, 10, '!', '~') + "\r\n",
                        method.equals("HEAD") || status % 100 == 4 && status < 400
                                ? Framing.NONE
                                : pick(random, Framing.LENGTH, Framing.CHUNKS, Framing.CLOSE));
                CompletableFuture<Void> sent = send(client, request, new Random(random.nextLong()));
                CompletableFuture<Void> replied;
                try (Wire server = Wire.accept(listener)) {
                    assertThat(read(server, request)).isEqualTo(request);
                    replied = send(server, reply, new Random(random.nextLong()));
                    assertThat(read(client, reply)).isEqualTo(reply);
                    CompletableFuture.allOf(sent, replied).join();
                }
                last = reply.framing;
            }
        }
    }

    @SafeVarargs
    private static <T> T pick(Random random, T... choices) {
        return List.of(choices).get(random.nextInt(choices.length));
    }

    private static String text(Random random, int longest, char first, char last) {
        return random.ints(random.nextInt(longest + 1), first, last + 1)
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
    }

    private static String fields(Random random) {
        return IntStream.range(0, random.nextInt(8))
                .mapToObj(field -> pick(random, "x-", "X-", "Cookie", "accept", "ETAG_") + text(random, 2, 'a', 'c')
                        + ": v" + text(random, pick(random, 5, 3000), '!', '~') + pick(random, "", " \u00e9\tz")
                        + "\r\n")
                .collect(Collectors.joining());
    }

    private static Message message(Random random, String start, Framing framing) {
        String body = framing == Framing.NONE ? "" : text(random, pick(random, 0, 100, 200_000), '\0', '\u00ff');
        String length = switch (framing) {
            case LENGTH -> "Content-Length: " + body.length() + "\r\n";
            case CHUNKS -> "Transfer-Encoding: chunked\r\n";
            default -> "";
        };
        return new Message(
                start + fields(random) + length + fields(random),
                framing,
                body,
                framing == Framing.CHUNKS ? fields(random) : "");
    }

    private static CompletableFuture<Void> send(Wire wire, Message message, Random random) {
        StringBuilder bytes = new StringBuilder(message.head).append("\r\n");
        if (message.framing == Framing.CHUNKS) {
            for (int at = 0; at < message.body.length(); ) {
                int size = Math.min(message.body.length() - at, 1 + random.nextInt(pick(random, 10, 50_000)));
                bytes.append(Integer.toHexString(size) + "\r\n" + message.body.substring(at, at + size) + "\r\n");
                at += size;
            }
            bytes.append("0\r\n" + message.trailers + "\r\n");
        } else {
            bytes.append(message.body);
        }
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        for (int at = 0; at < bytes.length(); ) {
                            int end = Math.min(bytes.length(), at + 1 + random.nextInt(pick(random, 2, 40, 20_000)));
                            wire.socket()
                                    .getOutputStream()
                                    .write(bytes.substring(at, end).getBytes(ISO_8859_1));
                            Thread.yield();
                            at = end;
                        }
                        if (message.framing == Framing.CLOSE) {
                            wire.socket().shutdownOutput();
                        }
                    } catch (IOException failure) {
                        throw new UncheckedIOException(failure);
                    }
                },
                task -> new Thread(task).start());
    }

    /** The relay may cut a body into other chunks, and says for itself whether it keeps a connection. */
    private static Message read(Wire wire, Message expected) throws IOException {
        String head = lines(wire).replaceFirst("Connection: close\r\n$", "");
        StringBuilder body = new StringBuilder();
        if (expected.framing == Framing.CHUNKS) {
            for (int size = chunkSize(wire); size > 0; size = chunkSize(wire)) {
                body.append(wire.bytes(size));
                assertThat(wire.bytes(2)).isEqualTo("\r\n");
            }
            return new Message(head, expected.framing, body.toString(), lines(wire));
        }
        return new Message(
                head,
                expected.framing,
                expected.framing == Framing.CLOSE ? wire.rest() : wire.bytes(expected.body.length()),
                "");
    }

    private static int chunkSize(Wire wire) throws IOException {
        return Integer.parseInt(wire.until("\n").strip(), 16);
    }

    /** The lines before the next empty one. */
    private static String lines(Wire wire) throws IOException {
        StringBuilder lines = new StringBuilder();
        for (String line = wire.until("\n"); line.length() > 1; line = wire.until("\n")) {
            lines.append(line.replace("\n", "\r\n"));
        }
        return lines.toString();
    }
}
