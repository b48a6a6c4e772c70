package io.usher.relay.protocol;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.HOST;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.DefaultHttpHeadersFactory;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.AsciiString;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;

/**
 * What HTTP requests and replies share. Netty's decoders read them. Its encoders are not used, since they would change
 * a path that is not ASCII and the headers of some statuses.
 */
final class HttpMessages {
    private static final List<AsciiString> HOP_BY_HOP = Stream.of("connection", "keep-alive", "proxy-connection", "te")
            .map(AsciiString::cached)
            .toList();

    private static final String LINE_END = "\r\n";
    private static final int CR_LF = '\r' << 8 | '\n';
    private static final int COLON_SPACE = ':' << 8 | ' ';

    /** Most heads fit in this many bytes. */
    private static final int USUAL_HEAD = 512;

    /** No client names more headers than this in Connection, and each costs a search. */
    private static final int MOST_NAMED = 16;

    private HttpMessages() {}

    /** @param strict false lets through the slips in a server's reply that nginx forgives */
    static HttpDecoderConfig decoding(boolean strict) {
        DefaultHttpHeadersFactory headers =
                DefaultHttpHeadersFactory.headersFactory().withValueValidator(HttpMessages::requireOneLine);
        return new HttpDecoderConfig()
                .setMaxInitialLineLength(Part.LONGEST_HEAD)
                .setMaxHeaderSize(Part.LONGEST_HEAD)
                .setMaxChunkSize(Integer.MAX_VALUE)
                .setHeadersFactory(strict ? headers : headers.withNameValidator(HttpMessages::requireOneLine))
                .setAllowDuplicateContentLengths(!strict)
                .setStrictLineParsing(strict)
                .setUseRfc9112TransferEncoding(strict);
    }

    private static void requireOneLine(CharSequence text) {
        for (int i = 0; i < text.length(); i++) {
            char next = text.charAt(i);
            if (next == '\r' || next == '\n' || next == 0) {
                throw new IllegalArgumentException("a header has a line break or a zero byte in it");
            }
        }
    }

    /** Removes the headers that are about one connection. */
    static void removeHopByHop(HttpHeaders headers, boolean keepUpgrade) {
        if (headers.contains(CONNECTION)) {
            for (String name : StringUtils.split(String.join(",", headers.getAll(CONNECTION)), ", \t", MOST_NAMED)) {
                if (!essential(name)) {
                    headers.remove(name);
                }
            }
        }
        for (AsciiString name : HOP_BY_HOP) {
            headers.remove(name);
        }
        if (!keepUpgrade) {
            headers.remove(UPGRADE);
        }
    }

    /** Naming one of these in Connection must not change where a message ends, or whom it is for. */
    private static boolean essential(String name) {
        return CONTENT_LENGTH.contentEqualsIgnoreCase(name)
                || TRANSFER_ENCODING.contentEqualsIgnoreCase(name)
                || HOST.contentEqualsIgnoreCase(name)
                || UPGRADE.contentEqualsIgnoreCase(name);
    }

    /** A first line and its headers, or a last chunk and its trailers. */
    static Part head(String firstLine, HttpHeaders headers) {
        ByteBuf bytes = Unpooled.buffer(USUAL_HEAD);
        ByteBufUtil.writeAscii(bytes, firstLine);
        for (Iterator<Map.Entry<CharSequence, CharSequence>> each = headers.iteratorCharSequence(); each.hasNext(); ) {
            Map.Entry<CharSequence, CharSequence> header = each.next();
            ByteBufUtil.writeAscii(bytes.writeShort(CR_LF), header.getKey());
            ByteBufUtil.writeAscii(bytes.writeShort(COLON_SPACE), header.getValue());
        }
        return new Part.Data(bytes.writeShort(CR_LF).writeShort(CR_LF));
    }

    /** Adds a piece of a body to the parts, and any trailers, in chunks if the body is chunked. */
    static void addBody(HttpContent piece, boolean chunked, Queue<Part> parts) {
        addBody(piece.content(), chunked, parts);
        if (chunked && piece instanceof LastHttpContent last) {
            parts.add(head("0", last.trailingHeaders()));
        }
    }

    static void addBody(ByteBuf bytes, boolean chunked, Queue<Part> parts) {
        if (bytes.isReadable() && chunked) {
            String size = Integer.toHexString(bytes.readableBytes()) + LINE_END;
            ByteBuf chunk = Unpooled.buffer(size.length() + bytes.readableBytes() + LINE_END.length());
            ByteBufUtil.writeAscii(chunk, size);
            parts.add(new Part.Data(chunk.writeBytes(bytes).writeShort(CR_LF)));
        } else if (bytes.isReadable()) {
            parts.add(new Part.Data(bytes));
        }
    }
}
