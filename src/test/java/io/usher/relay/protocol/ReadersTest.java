package io.usher.relay.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.usher.live.job.ForwardedFor;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The readers on valid messages that are split at random, and on the same messages with random damage. */
class ReadersTest {
    private static final Peer PROXY = peer(null, true, null);

    /** All that a reader gave: the bytes to send on, and the other parts. */
    private record Reading(String bytes, List<Part> parts, String answered) {
        Part.Request request() {
            return (Part.Request) parts.get(0);
        }
    }

    private static Peer peer(InetAddress address, boolean proxy, String clientHeader) {
        return new Peer(address, proxy, clientHeader, new ForwardedFor(() -> 0, line -> {}));
    }

    private static Reading read(PartReader reader, String input, Random random) {
        ByteBuf in = Unpooled.copiedBuffer(input, ISO_8859_1).writerIndex(0);
        Queue<Part> read = new ArrayDeque<>();
        while (in.writerIndex() < input.length()) {
            in.writerIndex(
                    Math.min(input.length(), in.writerIndex() + 1 + random.nextInt(random.nextBoolean() ? 9 : 3000)));
            for (int before = -1; in.isReadable() && before != in.readerIndex() + read.size(); ) {
                before = in.readerIndex() + read.size();
                reader.read(in, read);
            }
        }
        if (reader.wholeAtClose()) {
            read.add(new Part.ReplyEnd(false, false));
        }
        StringBuilder bytes = new StringBuilder();
        StringBuilder answered = new StringBuilder();
        List<Part> parts = new ArrayList<>();
        for (Part part : read) {
            assertThat(parts).as("nothing follows a fault").noneMatch(Part.Malformed.class::isInstance);
            if (part instanceof Part.Data data) {
                bytes.append(data.bytes().toString(ISO_8859_1));
            } else if (part instanceof Part.Answer answer) {
                answered.append(answer.bytes().toString(ISO_8859_1));
            } else {
                parts.add(part);
            }
        }
        return new Reading(bytes.toString(), parts, answered.toString());
    }

    private static String bytes(int... values) {
        return new String(values, 0, values.length);
    }

    private static String noise(Random random, int longest) {
        return bytes(random.ints(random.nextInt(longest), 0, 256).toArray());
    }

    private static String record(int type, int id, String content, int padding) {
        return bytes(1, type, id >> 8, id & 255, content.length() >> 8, content.length() & 255, padding, 0)
                + content
                + "\0".repeat(padding);
    }

    /** Records of random lengths and paddings, and then the empty one that ends a stream. */
    private static String stream(int type, String content, Random random) {
        StringBuilder records = new StringBuilder();
        for (int at = 0; at < content.length(); ) {
            int end = Math.min(content.length(), at + 1 + random.nextInt(random.nextBoolean() ? 10 : 5000));
            records.append(record(type, 300, content.substring(at, end), random.nextInt(8)));
            at = end;
        }
        return records + record(type, 300, "", 0);
    }

    private static String request(Protocol protocol, int flags, Random random) {
        String body = noise(random, 6000);
        if (protocol == Protocol.HTTP) {
            return "PUT /a/1?b HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nhello\r\n0\r\nA: b\r\n\r\n";
        }
        StringBuilder variables = new StringBuilder();
        for (String text :
                List.of("X=" + noise(random, 400), "REQUEST_METHOD=PUT", "CONTENT_LENGTH=7", "REQUEST_URI=/a/1?b")) {
            String[] pair = text.split("=", 2);
            int length = pair[1].length();
            variables.append(
                    protocol == Protocol.UWSGI
                            ? bytes(pair[0].length(), 0) + pair[0] + bytes(length & 255, length >> 8) + pair[1]
                            : bytes(pair[0].length())
                                    + (length < 128 ? bytes(length) : bytes(128, 0, length >> 8, length & 255))
                                    + pair[0]
                                    + pair[1]);
        }
        return protocol == Protocol.UWSGI
                ? bytes(0, variables.length() & 255, variables.length() >> 8, 0) + variables + body
                : record(1, 300, bytes(0, 1, flags, 0, 0, 0, 0, 0), 0)
                        + stream(4, variables.toString(), random)
                        + stream(5, body, random);
    }

    private static String reply(Protocol protocol, Random random) {
        String body = noise(random, 6000);
        return protocol == Protocol.FASTCGI
                ? stream(7, "Status: 500\n", random)
                        + stream(6, "X-Status: 200\r\nstatus: 404 No\r\n\r\n" + body, random)
                        + record(3, 300, "\0".repeat(8), 0)
                : "HTTP/1.1 404 No\r\nContent-Length: " + body.length() + "\r\n\r\n" + body;
    }

    private static PartReader replyReader(Protocol protocol, Random random) {
        return read(protocol.requestReader(PROXY, false), request(protocol, 0, random), random)
                .request()
                .replies()
                .reader(() -> true);
    }

    @Property(seed = "1", tries = 300)
    void fastCgiAndUwsgiPassAsTheyAreHoweverTheyAreSplit(@ForAll long seed, @ForAll boolean fastCgi) {
        Random random = new Random(seed);
        Protocol protocol = fastCgi ? Protocol.FASTCGI : Protocol.UWSGI;
        String request = request(protocol, 0, random);
        Reading asked = read(protocol.requestReader(PROXY, false), request, random);
        assertThat(asked.bytes).isEqualTo(request);
        assertThat(List.of(
                        asked.request().method(),
                        asked.request().target(),
                        asked.request().length()))
                .isEqualTo(List.of("PUT", "/a/1?b", 7L));
        String reply = reply(protocol, random);
        Reading answered = read(asked.request().replies().reader(() -> true), reply, random);
        assertThat(answered.bytes).isEqualTo(reply);
        assertThat(answered.parts).containsExactly(new Part.Status(404), new Part.ReplyEnd(false, false));
    }

    /** A reader throws nothing, and passes on no byte of FastCGI or uwsgi that it was not sent. */
    @Property(seed = "2", tries = 3000)
    void damageIsSurvived(@ForAll long seed, @ForAll Protocol protocol, @ForAll boolean isReply) {
        Random random = new Random(seed);
        StringBuilder input = new StringBuilder(isReply ? reply(protocol, random) : request(protocol, 0, random));
        for (int damage = random.nextInt(4); damage >= 0 && !input.isEmpty(); damage--) {
            int at = random.nextInt(Math.min(input.length(), random.nextBoolean() ? 40 : 10_000));
            switch (random.nextInt(4)) {
                case 0 -> input.setCharAt(at, (char) random.nextInt(random.nextBoolean() ? 12 : 256));
                case 1 -> input.deleteCharAt(at);
                case 2 -> input.insert(at, noise(random, 20));
                default -> input.setLength(at);
            }
        }
        Reading reading = read(
                isReply ? replyReader(protocol, random) : protocol.requestReader(PROXY, false),
                input.toString(),
                random);
        if (protocol != Protocol.HTTP) {
            // Only the flag that keeps a connection may differ.
            assertThat(withoutFlags(input.toString())).startsWith(withoutFlags(reading.bytes));
        }
    }

    private static String withoutFlags(String records) {
        return records.length() > 10 ? records.substring(0, 10) + records.substring(11) : records;
    }

    @Test
    void aFastCgiConnectionIsKeptOnEachSideAsThatSideWants() {
        String question = record(9, 0, "\017\000FCGI_MPXS_CONNS", 0);
        Reading two = read(
                Protocol.FASTCGI.requestReader(PROXY, false),
                question + request(Protocol.FASTCGI, 1, new Random(1)).repeat(2),
                new Random(1));
        assertThat(two.answered).isEqualTo(record(10, 0, "\017\001FCGI_MPXS_CONNS0", 0));
        assertThat(two.bytes)
                .isEqualTo(request(Protocol.FASTCGI, 0, new Random(1)).repeat(2));
        assertThat(read(
                                two.request().replies().reader(() -> true),
                                reply(Protocol.FASTCGI, new Random(1)),
                                new Random(1))
                        .parts)
                .endsWith(new Part.ReplyEnd(true, false));
    }

    @Test
    void aHeadThatIsTooLongOrInAnotherProtocolIsRefusedAtOnce() {
        String endless = record(1, 300, "\0".repeat(8), 0)
                + record(4, 300, "x".repeat(40_000), 0).repeat(2);
        assertThat(read(Protocol.FASTCGI.requestReader(PROXY, false), endless, new Random(1))
                        .parts
                        .toString())
                .contains("longer than 64 KiB");
        for (Protocol protocol : List.of(Protocol.FASTCGI, Protocol.UWSGI)) {
            assertThat(read(protocol.requestReader(PROXY, false), "GET /", new Random(1))
                            .parts
                            .toString())
                    .contains("The bytes are not");
        }
    }

    /** A bar stands for a line ending, and a caret for a bare line feed. */
    @ParameterizedTest
    @CsvSource({
        "'X Y: 1|Content-Length: 2||ab', 'Content-Length: 2||ab'",
        "'Content-Length x: 1|Content-Length : 2||ab', 'Content-Length: 2||ab'",
        "'Content-Length: 2|Content-Length: 2||ab', 'content-length: 2||ab'",
        "'Transfer-Encoding: identity|Content-Length: 2||ab', 'Content-Length: 2||ab'",
        "'Content-Length: 2^^ab', 'Content-Length: 2||ab'",
        "'Transfer-Encoding: chunked||1  |a|00000000000000000001;x=y|b|0 ||', 'Transfer-Encoding: chunked||1|a|1|b|0||'",
        "'Transfer-Encoding: chunked^^1^a^0^A B: 1^C: 2^^', 'Transfer-Encoding: chunked||1|a|0|C: 2||'"
    })
    void aReplyWithASlipThatNginxForgivesPassesInOrder(String sent, String passed) {
        Random random = new Random(1);
        Reading reading = read(
                replyReader(Protocol.HTTP, random),
                ("HTTP/1.1 200 OK|" + sent).replace("|", "\r\n").replace('^', '\n'),
                random);
        assertThat(reading.bytes.replace("\r\n", "|")).isEqualTo("HTTP/1.1 200 OK|" + passed);
        assertThat(reading.parts).last().isInstanceOf(Part.ReplyEnd.class);
    }

    @ParameterizedTest
    @CsvSource({
        "Content-Length: 2|Content-Length: 3||abc",
        "Transfer-Encoding: gzip||ab",
        "Transfer-Encoding: chunked||1|ab|0||",
        "Transfer-Encoding: chunked||-1|a|0||",
        "Transfer-Encoding: chunked||1x|a|0||"
    })
    void aReplyWhoseEndIsInDoubtIsRefused(String sent) {
        Random random = new Random(1);
        assertThat(read(replyReader(Protocol.HTTP, random), ("HTTP/1.1 200 OK|" + sent).replace("|", "\r\n"), random)
                        .parts)
                .last()
                .isInstanceOf(Part.Malformed.class);
    }

    @Test
    void aFastCgiRequestCanBeAborted() {
        PartReader reader = Protocol.FASTCGI.requestReader(PROXY, false);
        String abort = record(2, 300, "", 0);
        assertThat(Stream.of(record(5, 300, abort, 3), record(5, 300, "ab", 3) + abort))
                .map(bytes -> reader.aborts(() -> Unpooled.copiedBuffer(bytes, ISO_8859_1)))
                .containsExactly(false, true);
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.1, , 'X-Forwarded-For: 10.0.0.1|X-Job-Client: me', 192.0.2.1",
        "10.1.2.3, , 'X-Forwarded-For: me|X-Forwarded-For: you, 192.0.2.7', 192.0.2.7",
        "10.1.2.3, , 'Via: nginx', ",
        "192.0.2.1, X-Key, 'x-key: k1', k1",
        "192.0.2.1, X-Key, 'Accept: */*', 192.0.2.1"
    })
    void aClientIsItsAddressOrTheHeaderThatTheOperatorNames(String address, String header, String lines, String client)
            throws UnknownHostException {
        Peer peer = peer(InetAddress.getByName(address), address.startsWith("10."), header);
        String request = "GET / HTTP/1.1\r\n" + lines.replace("|", "\r\n") + "\r\n\r\n";
        assertThat(read(Protocol.HTTP.requestReader(peer, false), request, new Random(1))
                        .request()
                        .client())
                .isEqualTo(client);
    }

    @ParameterizedTest
    @CsvSource({", 192.0.2.1", "X-Api-Key, k1", "X-Other, 192.0.2.1"})
    void soIsItInCgiVariables(String header, String client) {
        CgiVariables variables = new CgiVariables(peer(null, true, header));
        Map.of("REMOTE_ADDR", "192.0.2.1", "HTTP_X_API_KEY", "k1", "HTTP_X_FORWARDED_FOR", "me")
                .forEach((name, value) -> variables.add(
                        Unpooled.copiedBuffer(name, ISO_8859_1), Unpooled.copiedBuffer(value, ISO_8859_1)));
        assertThat(variables.request(null).client()).isEqualTo(client);
    }
}
