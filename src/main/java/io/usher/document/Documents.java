package io.usher.document;

import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.io.IOException;
import java.io.InputStream;
import tools.jackson.core.JacksonException;

/** The way in and out for every JSON and YAML document. */
public final class Documents {
    private Documents() {}

    /** The bytes of a document, refusing one past the limit without reading on. */
    public static byte[] bytes(InputStream in) throws IOException {
        byte[] bytes = in.readNBytes(Limits.DOCUMENT_BYTES + 1);
        requireWithinLimit(bytes.length);
        return bytes;
    }

    public static void requireWithinLimit(long length) {
        if (length > Limits.DOCUMENT_BYTES) {
            throw new MalformedDocumentException(
                    new InvalidInputException(
                            "", "the document is over " + (Limits.DOCUMENT_BYTES >> 20) + " MiB", "Send a smaller one"),
                    true);
        }
    }

    /**
     * Reads a document.
     *
     * @param declared its media type or its file name
     * @throws MalformedDocumentException if it is not JSON or YAML
     * @throws InvalidInputException if it is, but does not describe a {@code type}
     */
    public static <T> T read(byte[] bytes, String declared, Class<T> type) {
        String text = TextDecoder.decode(bytes);
        DocumentFormat format = DocumentFormat.of(declared, text);
        T value;
        try {
            value = text.isBlank() ? null : JacksonMappers.of(format).readValue(text, type);
        } catch (JacksonException e) {
            throw new BindingErrors(format, text).explain(e);
        }
        if (value == null) {
            throw BindingErrors.empty();
        }
        return value;
    }

    /** Whether the document is a list and not an object. */
    public static boolean isList(byte[] bytes) {
        String text = TextDecoder.decode(bytes).stripLeading();
        return text.startsWith("[") || text.replaceFirst("^---\\s+", "").startsWith("- ");
    }

    public static byte[] write(Object value, DocumentFormat format) {
        return JacksonMappers.of(format).writeValueAsBytes(value);
    }
}
