package io.usher.relay.protocol;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.HOST;
import static io.netty.handler.codec.http.HttpHeaderNames.SEC_WEBSOCKET_KEY1;
import static io.netty.handler.codec.http.HttpHeaderNames.TE;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.ContentLengthNotAllowedException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a client's HTTP requests, and gives each the headers with which it goes to a server. */
final class HttpRequestReader extends HttpReader {
    private static final HttpDecoderConfig DECODING = HttpMessages.decoding(true);
    private static final AsciiString REQUEST_START = AsciiString.cached("X-Request-Start");
    private static final AsciiString FORWARDED_FOR = AsciiString.cached("X-Forwarded-For");
    private static final AsciiString FORWARDED_PROTO = AsciiString.cached("X-Forwarded-Proto");

    private final Peer peer;
    private final boolean keepAlive;
    private boolean chunked;
    private boolean upgrade;
    private boolean upgraded;

    private static final class Requests extends HttpRequestDecoder implements Decoder {
        Requests() {
            super(DECODING);
        }

        @Override
        public void take(ByteBuf in, List<Object> messages) throws Exception {
            decode(null, in, messages);
        }
    }

    /**
     * What a reply needs to know of its request.
     *
     * @param keepClient whether the client wants its connection kept
     * @param keepServer whether the server was asked to keep its own
     */
    record Asked(boolean head, boolean http11, boolean upgrade, boolean keepClient, boolean keepServer, boolean toProxy)
            implements Part.Replies {
        @Override
        public PartReader reader(BooleanSupplier mayKeep) {
            return new HttpReplyReader(this, mayKeep);
        }

        @Override
        public byte[] own(OwnReply reply) {
            return reply.http(!head);
        }
    }

    HttpRequestReader(Peer peer, boolean keepAlive) {
        this.peer = peer;
        this.keepAlive = keepAlive;
    }

    @Override
    Decoder newDecoder() {
        return new Requests();
    }

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        if (upgraded) {
            parts.add(new Part.Data(in.readSlice(in.readableBytes())));
        } else {
            super.decode(in, parts);
        }
    }

    @Override
    void add(HttpObject message, ByteBuf in, Queue<Part> parts) {
        if (message instanceof HttpRequest request) {
            Part.Malformed refusal = refusal(request);
            if (refusal != null) {
                refuse(refusal, parts);
                return;
            }
            parts.add(forward(request));
            parts.add(HttpMessages.head(
                    request.method() + " " + request.uri() + " " + request.protocolVersion(), request.headers()));
        } else {
            HttpMessages.addBody((HttpContent) message, chunked, parts);
            if (message instanceof LastHttpContent) {
                parts.add(new Part.RequestEnd());
                upgraded = upgrade;
            }
        }
    }

    @Override
    void refuse(Throwable fault, Queue<Part> parts) {
        if (fault instanceof TooLongHttpLineException || fault instanceof TooLongHttpHeaderException) {
            refuse(
                    refusal(
                            fault instanceof TooLongHttpLineException ? 414 : 431,
                            "The request's head is longer than " + (Part.LONGEST_HEAD >> 10) + " KiB or "
                                    + Part.MOST_LINES + " lines."),
                    parts);
        } else {
            refuse(
                    refusal(
                            400,
                            fault instanceof ContentLengthNotAllowedException
                                    ? "The request's length is ambiguous: it has both Content-Length and Transfer-Encoding."
                                    : "The request is not valid HTTP/1.1. Its length, a header or a line ending is wrong."),
                    parts);
        }
    }

    /** Netty has refused most lengths that two parsers could read differently. These are the rest. */
    private static Part.@Nullable Malformed refusal(HttpRequest request) {
        HttpHeaders headers = request.headers();
        if (!request.protocolVersion().equals(HttpVersion.HTTP_1_1)
                && !request.protocolVersion().equals(HttpVersion.HTTP_1_0)) {
            return refusal(505, "The relay speaks only HTTP/1.0 and HTTP/1.1.");
        }
        if (request.method().equals(HttpMethod.CONNECT)) {
            return refusal(405, "The relay does not take CONNECT.");
        }
        if (headers.contains(TRANSFER_ENCODING)
                && !HttpHeaderValues.CHUNKED.contentEqualsIgnoreCase(
                        String.join(",", headers.getAll(TRANSFER_ENCODING)))) {
            return refusal(400, "The request's length is ambiguous: its Transfer-Encoding is not just chunked.");
        }
        // A draft of WebSockets had eight bytes follow this header, which some parsers still take for a body.
        if (headers.contains(SEC_WEBSOCKET_KEY1)) {
            return refusal(400, "The request's length is ambiguous: it has Sec-WebSocket-Key1.");
        }
        return headers.getAll(HOST).size() > 1 ? refusal(400, "The request has more than one Host.") : null;
    }

    private static Part.Malformed refusal(int status, String reason) {
        return new Part.Malformed(reason, new OwnReply(status, reason).http(true));
    }

    /** Changes the request's headers to those for the server. */
    private Part.Request forward(HttpRequest request) {
        HttpHeaders headers = request.headers();
        boolean http11 = request.protocolVersion().equals(HttpVersion.HTTP_1_1);
        chunked = HttpUtil.isTransferEncodingChunked(request);
        // After an upgrade to HTTP/2, further requests would reach the server unseen.
        upgrade = headers.contains(UPGRADE)
                && headers.containsValue(CONNECTION, UPGRADE, true)
                && !headers.containsValue(UPGRADE, "h2c", true);
        boolean trailers = headers.containsValue(TE, HttpHeaderValues.TRAILERS, true);
        Asked asked = new Asked(
                request.method().equals(HttpMethod.HEAD),
                http11,
                upgrade,
                HttpUtil.isKeepAlive(request) && !upgrade,
                keepAlive && !upgrade,
                peer.proxy());
        String client = peer.client(request);
        HttpMessages.removeHopByHop(headers, upgrade);
        if (!asked.toProxy) {
            List<String> chain = new ArrayList<>(headers.getAll(FORWARDED_FOR));
            chain.add(peer.name());
            headers.set(FORWARDED_FOR, String.join(", ", chain)).set(FORWARDED_PROTO, "http");
        }
        if (!headers.contains(REQUEST_START)) {
            headers.add(REQUEST_START, "t=" + System.currentTimeMillis());
        }
        if (trailers) {
            headers.add("TE", HttpHeaderValues.TRAILERS);
        }
        if (!(asked.keepServer && http11)) {
            headers.add("Connection", upgrade ? "upgrade" : keepAlive ? "keep-alive" : "close");
        }
        long length = HttpUtil.getContentLength(request, -1L);
        return new Part.Request(
                request.method().name(),
                new String(request.uri().getBytes(ISO_8859_1), UTF_8),
                length,
                client,
                length <= 0 && !chunked && !upgrade,
                asked);
    }
}
