package io.usher.relay.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandler;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The readers on valid messages that are split at random, and on the same messages with random damage. */
class ReadersTest {
    private static final Peer PROXY = new Peer(null, true, null);

    /** All that a reader gave: the bytes to send on, and the other parts. */
    private record Reading(String bytes, List<Part> parts, String answered) {
        Part.Request request() {
            return (Part.Request) parts.get(0);
        }
    }

    private static Reading read(ChannelHandler reader, String input, Random random) {
        EmbeddedChannel channel = new EmbeddedChannel(reader);
        List<ByteBuf> pieces = new ArrayList<>();
        for (int at = 0; at < input.length() && channel.isOpen(); ) {
            int end = Math.min(input.length(), at + 1 + random.nextInt(random.nextBoolean() ? 9 : 3000));
            pieces.add(Unpooled.copiedBuffer(input.substring(at, end), ISO_8859_1));
            channel.writeInbound(pieces.get(pieces.size() - 1));
            at = end;
        }
        channel.finish();
        StringBuilder bytes = new StringBuilder();
        List<Part> parts = new ArrayList<>();
        for (Part part = channel.readInbound(); part != null; part = channel.readInbound()) {
            assertThat(parts).as("nothing follows a fault").noneMatch(Part.Malformed.class::isInstance);
            if (part instanceof Part.Data data) {
                bytes.append(data.bytes().toString(ISO_8859_1));
            } else {
                parts.add(part);
            }
            part.discard();
        }
        assertThat(pieces).as("no buffer is leaked").allMatch(piece -> piece.refCnt() == 0);
        ByteBuf answer = channel.readOutbound();
        return new Reading(bytes.toString(), parts, answer == null ? "" : answer.toString(ISO_8859_1));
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

    private static ChannelHandler replyReader(Protocol protocol, Random random) {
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

    /** A reader throws nothing, leaks nothing, and passes on no byte of FastCGI or uwsgi that it was not sent. */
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

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, true",
        "10.1.2.3, true",
        "100.64.0.1, true",
        "fd00::1, true",
        "100.128.0.1, false",
        "192.0.2.1, false",
        "2001:db8::1, false"
    })
    void aProxysHeadersCountOnlyFromAPrivateAddress(String address, boolean proxied) throws UnknownHostException {
        Peer peer = new Peer(InetAddress.getByName(address), null, null);
        HttpRequest request = new DefaultHttpRequest(HttpVersion.HTTP_1_1, HttpMethod.GET, "/");
        assertThat(peer.proxied(request)).isFalse();
        request.headers().add("X-Forwarded-For", "10.0.0.1");
        assertThat(peer.proxied(request)).isEqualTo(proxied);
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
        Peer peer = new Peer(InetAddress.getByName(address), null, header);
        String request = "GET / HTTP/1.1\r\n" + lines.replace("|", "\r\n") + "\r\n\r\n";
        assertThat(read(Protocol.HTTP.requestReader(peer, false), request, new Random(1))
                        .request()
                        .client())
                .isEqualTo(client);
    }

    @ParameterizedTest
    @CsvSource({", 192.0.2.1", "X-Api-Key, k1", "X-Other, 192.0.2.1"})
    void soIsItInCgiVariables(String header, String client) {
        CgiVariables variables = new CgiVariables(new Peer(null, null, header));
        Map.of("REMOTE_ADDR", "192.0.2.1", "HTTP_X_API_KEY", "k1", "HTTP_X_FORWARDED_FOR", "me")
                .forEach((name, value) -> variables.add(
                        Unpooled.copiedBuffer(name, ISO_8859_1), Unpooled.copiedBuffer(value, ISO_8859_1)));
        assertThat(variables.request(null).client()).isEqualTo(client);
    }
}
