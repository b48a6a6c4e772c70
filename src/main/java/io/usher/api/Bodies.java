package io.usher.api;

import static java.util.Objects.requireNonNullElse;

import io.usher.document.Documents;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;

/** Reads request bodies. They bypass Spring's converters, so that a file and a request get the same reading and errors. */
final class Bodies {
    private Bodies() {}

    static <T> T read(HttpServletRequest request, Class<T> type) throws IOException {
        return read(Documents.bytes(request.getInputStream()), request, type);
    }

    static <T> T read(byte[] body, HttpServletRequest request, Class<T> type) {
        return Documents.read(body, requireNonNullElse(request.getContentType(), ""), type);
    }
}
