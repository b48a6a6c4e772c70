package io.usher.relay.protocol;

import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a server's reply to one HTTP request, and gives it the headers with which it goes to the client. */
final class HttpReplyReader extends HttpResponseDecoder {
    private static final HttpDecoderConfig DECODING = HttpMessages.decoding(false);

    private final HttpRequestReader.Asked asked;
    private final BooleanSupplier mayKeep;
    private final List<Object> decoded = new ArrayList<>(2);
    private State state = State.HEAD;
    private boolean chunked;
    private boolean keepClient;
    private boolean keepServer;

    private enum State {
        /** Before the final status. */
        HEAD,
        BODY,
        /** All that comes is passed on, until the server closes. */
        UPGRADED,
        ENDED,
        REFUSED
    }

    HttpReplyReader(HttpRequestReader.Asked asked, BooleanSupplier mayKeep) {
        super(DECODING);
        this.asked = asked;
        this.mayKeep = mayKeep;
    }

    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage reply) {
        return asked.head() || super.isContentAlwaysEmpty(reply);
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> parts) throws Exception {
        if (state == State.UPGRADED) {
            parts.add(new Part.Data(in.readRetainedSlice(in.readableBytes())));
        } else if (state == State.ENDED) {
            refuse("it sent more than its reply", in, parts);
        } else if (state == State.REFUSED) {
            in.skipBytes(in.readableBytes());
        } else {
            super.decode(context, in, decoded);
            addDecoded(context.alloc(), in, parts);
        }
    }

    @Override
    protected void decodeLast(ChannelHandlerContext context, ByteBuf in, List<Object> parts) throws Exception {
        if (state == State.UPGRADED) {
            parts.add(new Part.ReplyEnd(false, false));
        } else if (state == State.BODY) {
            super.decodeLast(context, in, parts);
            boolean whole = parts.removeIf(LastHttpContent.class::isInstance);
            if (whole) {
                parts.add(new Part.ReplyEnd(false, false));
            }
        }
    }

    private void addDecoded(ByteBufAllocator buffers, ByteBuf in, List<Object> parts) {
        for (Object message : decoded) {
            String fault = state == State.REFUSED ? null : fault((HttpObject) message);
            if (fault != null) {
                refuse(fault, in, parts);
            }
            if (state == State.HEAD && message instanceof HttpResponse reply) {
                addHead(buffers, reply, parts);
            } else if (state == State.BODY) {
                HttpMessages.addBody(buffers, (HttpContent) message, chunked, parts);
                if (message instanceof LastHttpContent) {
                    state = State.ENDED;
                    parts.add(new Part.ReplyEnd(keepClient, keepServer && !in.isReadable()));
                }
            } else {
                ReferenceCountUtil.release(message);
            }
        }
        decoded.clear();
    }

    private @Nullable String fault(HttpObject message) {
        if (message.decoderResult().isFailure()) {
            return "its reply is not valid HTTP, or has a head of over " + (Part.LONGEST_HEAD >> 10) + " KiB";
        }
        if (!(message instanceof HttpResponse reply)) {
            return null;
        }
        int status = reply.status().code();
        if (status < 100 || status > 999 || (status == 101 && !asked.upgrade())) {
            return "its reply has the status " + status;
        }
        return reply.headers().contains(TRANSFER_ENCODING) && !HttpUtil.isTransferEncodingChunked(reply)
                ? "the length of its reply is ambiguous"
                : null;
    }

    private void refuse(String reason, ByteBuf in, List<Object> parts) {
        state = State.REFUSED;
        in.skipBytes(in.readableBytes());
        parts.add(new Part.Malformed(reason));
    }

    private void addHead(ByteBufAllocator buffers, HttpResponse reply, List<Object> parts) {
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
                    buffers, "HTTP/1.1 " + status + " " + reply.status().reasonPhrase(), headers));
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
        boolean sized = headers.contains(CONTENT_LENGTH) || isContentAlwaysEmpty(reply);
        keepServer = asked.keepServer() && serverKeeps && (sized || cameChunked);
        keepClient = asked.keepClient() && (sized || chunked) && mayKeep.getAsBoolean();
        if (!(keepClient && asked.http11())) {
            headers.add("Connection", keepClient ? "keep-alive" : "close");
        }
    }
}
