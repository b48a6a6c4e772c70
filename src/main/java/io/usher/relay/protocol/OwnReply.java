package io.usher.relay.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpResponseStatus;
import org.jspecify.annotations.Nullable;

/**
 * A reply in plain text that the relay gives by itself.
 *
 * @param retryAfter in seconds, or null to name no time
 */
public record OwnReply(int status, String text, @Nullable Long retryAfter) {
    public OwnReply(int status, String text) {
        this(status, text, null);
    }

    byte[] http(boolean withBody) {
        return ("HTTP/1.1 " + HttpResponseStatus.valueOf(status) + "\r\n" + headers() + "Connection: close\r\n\r\n"
                        + (withBody ? body() : ""))
                .getBytes(UTF_8);
    }

    byte[] cgi() {
        return ("Status: " + status + "\r\n" + headers() + "\r\n" + body()).getBytes(UTF_8);
    }

    private String body() {
        return text + "\n";
    }

    private String headers() {
        return "Content-Type: text/plain; charset=utf-8\r\nContent-Length: " + body().getBytes(UTF_8).length + "\r\n"
                + (retryAfter == null ? "" : "Retry-After: " + retryAfter + "\r\n");
    }
}
