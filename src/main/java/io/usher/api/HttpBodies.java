package io.usher.api;

import static java.util.Objects.requireNonNullElse;

import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;

/**
 * Reads request bodies. They bypass Spring's converters, so that a file and a request get the same reading and errors.
 */
final class HttpBodies {
    private HttpBodies() {}

    static <T> T read(HttpServletRequest request, Class<T> type) throws IOException {
        return read(Bulkhead.body(request), request, type);
    }

    static <T> T read(byte[] body, HttpServletRequest request, Class<T> type) {
        try {
            return Documents.read(body, requireNonNullElse(request.getContentType(), ""), type);
        } catch (OutOfMemoryError full) {
            throw new ApiException(
                    HttpStatus.CONTENT_TOO_LARGE,
                    "Reading the document needs more memory than is free",
                    "Send a smaller one, or give Java more with -Xmx");
        }
    }

    /**
     * Writes a reply in one piece, past Spring's negotiation, which would cost a hot route more than its own work does.
     */
    static void write(Object reply, HttpServletResponse response) throws IOException {
        byte[] json = Documents.write(reply, DocumentFormat.JSON);
        response.setContentType(MediaType.APPLICATION_JSON_VALUE);
        response.setContentLength(json.length);
        response.getOutputStream().write(json);
    }
}
