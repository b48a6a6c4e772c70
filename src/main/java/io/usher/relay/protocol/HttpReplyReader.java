package io.usher.relay.protocol;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.CorruptedFrameException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a server's reply to one HTTP request, and gives it the headers with which it goes to the client. */
final class HttpReplyReader extends HttpReader {
    private static final HttpDecoderConfig DECODING = HttpMessages.decoding(false);

    /** A header whose name has a space in it gets this name, under which it is removed. */
    private static final AsciiString MISNAMED = AsciiString.cached("x-usher-misnamed");

    private static final byte[] LAST_CHUNK = {'0', '\r', '\n'};

    private final HttpRequestReader.Asked asked;
    private final BooleanSupplier mayKeep;
    private State state = State.HEAD;

    /** Null unless chunks are being read. */
    private @Nullable ChunkReader chunks;

    private boolean chunked;
    private boolean endsAtClose;
    private boolean keepClient;
    private boolean keepServer;

    private enum State {
        /** Before the final status. */
        HEAD,
        BODY,
        /** All that comes is passed on, until the server closes. */
        UPGRADED,
        ENDED
    }

    private final class Replies extends HttpResponseDecoder implements Decoder {
        Replies() {
            super(DECODING);
        }

        @Override
        public void take(ByteBuf in, List<Object> messages) throws Exception {
            decode(null, in, messages);
        }

        @Override
        protected boolean isContentAlwaysEmpty(HttpMessage reply) {
            return asked.head() || super.isContentAlwaysEmpty(reply);
        }

        /** Netty ends a name at its first space, which would turn "X Y: 1" into another header. */
        @Override
        protected AsciiString splitHeaderName(byte[] line, int start, int length) {
            int next = start + length;
            while (next < line.length - 1 && (line[next] == ' ' || line[next] == '\t')) {
                next++;
            }
            return line[next] == ':' ? super.splitHeaderName(line, start, length) : MISNAMED;
        }
    }

    HttpReplyReader(HttpRequestReader.Asked asked, BooleanSupplier mayKeep) {
        this.asked = asked;
        this.mayKeep = mayKeep;
    }

    @Override
    Decoder newDecoder() {
        return new Replies();
    }

    @Override
    void decode(ByteBuf in, Queue<Part> parts) {
        require(state != State.ENDED, "it sent more than its reply");
        if (state == State.UPGRADED) {
            parts.add(new Part.Data(in.readSlice(in.readableBytes())));
        } else if (chunks == null) {
            super.decode(in, parts);
        } else {
            chunks.read(in, parts);
            if (chunks.ended()) {
                // Netty's decoder has seen no chunk, and goes on with the trailers.
                chunks = null;
                super.decode(Unpooled.wrappedBuffer(LAST_CHUNK), parts);
            }
        }
    }

    @Override
    boolean endsAtClose() {
        return state == State.UPGRADED || (state == State.BODY && endsAtClose);
    }

    @Override
    void add(HttpObject message, ByteBuf in, Queue<Part> parts) {
        if (message instanceof HttpResponse reply) {
            check(reply);
            addHead(reply, parts);
        } else if (state == State.BODY) {
            if (chunked
                    && message instanceof LastHttpContent last
                    && !last.trailingHeaders().isEmpty()) {
                last.trailingHeaders().remove(MISNAMED);
            }
            HttpMessages.addBody((HttpContent) message, chunked, parts);
            if (message instanceof LastHttpContent) {
                state = State.ENDED;
                parts.add(new Part.ReplyEnd(keepClient, keepServer && !in.isReadable()));
            }
        }
    }

    @Override
    void refuse(Throwable fault, Queue<Part> parts) {
        refuse(
                new Part.Malformed("its reply is not valid HTTP, or has a head of over " + (Part.LONGEST_HEAD >> 10)
                        + " KiB or " + Part.MOST_LINES + " lines"),
                parts);
    }

    private void check(HttpResponse reply) {
        int status = reply.status().code();
        if (status < 100 || status > 999 || (status == 101 && !asked.upgrade())) {
            throw new CorruptedFrameException("its reply has the status " + status);
        }
        HttpHeaders headers = reply.headers().remove(MISNAMED);
        require(
                !headers.contains(TRANSFER_ENCODING)
                        || HttpUtil.isTransferEncodingChunked(reply)
                        || headers.getAll(TRANSFER_ENCODING).stream().allMatch("identity"::equalsIgnoreCase),
                "the length of its reply is ambiguous");
    }

    private void addHead(HttpResponse reply, Queue<Part> parts) {
        int status = reply.status().code();
        HttpHeaders headers = reply.headers();
        boolean serverKeeps = HttpUtil.isKeepAlive(reply);
        HttpMessages.removeHopByHop(headers, status == 101 || status == 426);
        if (status == 101) {
            state = State.UPGRADED;
            headers.add("Connection", "upgrade");
        } else if (status >= 200) {
            state = State.BODY;
            frame(reply, serverKeeps);
        }
        if (state != State.HEAD) {
            parts.add(new Part.Status(status));
        }
        // HTTP/1.0 has no interim replies.
        if (state != State.HEAD || asked.http11()) {
            parts.add(HttpMessages.head(
                    "HTTP/1.1 " + status + " " + reply.status().reasonPhrase(), headers));
        }
    }

    /** Works out how the client is to find the end of the body, and so which connections can be kept. */
    private void frame(HttpResponse reply, boolean serverKeeps) {
        HttpHeaders headers = reply.headers();
        boolean cameChunked = HttpUtil.isTransferEncodingChunked(reply);
        chunked = cameChunked && asked.http11();
        if (cameChunked) {
            headers.remove(CONTENT_LENGTH);
        }
        if (!chunked) {
            headers.remove(TRANSFER_ENCODING);
        }
        int status = reply.status().code();
        boolean sized = headers.contains(CONTENT_LENGTH) || asked.head() || status == 204 || status == 304;
        chunks = cameChunked ? new ChunkReader(chunked) : null;
        endsAtClose = !sized && !cameChunked;
        keepServer = asked.keepServer() && serverKeeps && (sized || cameChunked);
        keepClient = asked.keepClient() && (sized || chunked) && mayKeep.getAsBoolean();
        if (!(keepClient && asked.http11())) {
            headers.add("Connection", keepClient ? "keep-alive" : "close");
        }
    }
}
