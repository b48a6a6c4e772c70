package io.usher.relay.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.usher.live.job.ClientName;
import java.util.Locale;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;

/** Those variables of a FastCGI or uwsgi request that tell which job it is. */
final class CgiVariables {
    private final @Nullable String clientVariable;
    private String method = "GET";
    private String uri = "";
    private String script = "";
    private String pathInfo = "";
    private long length = -1;
    private @Nullable String address;
    private @Nullable String named;

    CgiVariables(Peer peer) {
        String header = peer.clientHeader();
        clientVariable = header == null
                ? null
                : "HTTP_" + header.toUpperCase(Locale.ROOT).replace('-', '_');
    }

    /** Takes the next bytes, which are a name or a value. */
    static ByteBuf take(ByteBuf variables, int length) {
        PartReader.require(length <= variables.readableBytes(), "A variable of the request is cut short.");
        return variables.readSlice(length);
    }

    void add(ByteBuf name, ByteBuf value) {
        String variable = name.toString(UTF_8);
        if (variable.equals(clientVariable)) {
            named = ClientName.inHeader(value.toString(UTF_8));
        }
        switch (variable) {
            case "REMOTE_ADDR" -> address = value.toString(UTF_8);
            case "REQUEST_METHOD" -> method = value.toString(UTF_8);
            case "REQUEST_URI" -> uri = value.toString(UTF_8);
            case "SCRIPT_NAME" -> script = value.toString(UTF_8);
            case "PATH_INFO" -> pathInfo = value.toString(UTF_8);
            // It is empty in every GET, which is spared the parser's exception.
            case "CONTENT_LENGTH" ->
                length = value.isReadable() ? Math.max(-1, NumberUtils.toLong(value.toString(UTF_8), -1)) : -1;
            default -> {}
        }
    }

    boolean head() {
        return method.equals("HEAD");
    }

    Part.Request request(Part.Replies replies) {
        return new Part.Request(
                method,
                uri.isEmpty() ? script + pathInfo : uri,
                length,
                named != null ? named : address,
                length <= 0,
                replies);
    }
}
