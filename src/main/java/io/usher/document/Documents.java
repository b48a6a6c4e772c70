package io.usher.document;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.io.IOException;
import java.io.InputStream;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.schema.CoreSchema;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.ObjectMapper;

/** The way in and out for every JSON and YAML document. */
public final class Documents {
    /** A shorter text has no room for too many entries, and takes little memory to read. */
    private static final int LONG_TEXT = 2 * Limits.DOCUMENT_ENTRIES;

    private static final int YAML_WIDTH = 120;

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
        ObjectMapper mapper = JacksonMappers.of(format);
        T value;
        try {
            if (text.isBlank()) {
                value = null;
            } else if (text.length() < LONG_TEXT) {
                value = mapper.readValue(text, type);
            } else {
                // Jackson keeps a whole list before its field can count it, so the entries are counted first.
                new DocumentScanner(format, text).requireWellFormed();
                value = mapper.readValue(new HeapBoundedReader(text), type);
            }
        } catch (JacksonException e) {
            throw BindingErrors.explain(e, new DocumentScanner(format, text));
        }
        if (value == null) {
            throw MalformedDocumentException.empty();
        }
        return value;
    }

    /** Whether the document is a list and not an object. */
    public static boolean isList(byte[] bytes) {
        String text = TextDecoder.decode(bytes).stripLeading();
        return text.startsWith("[") || text.replaceFirst("^---\\s+", "").startsWith("- ");
    }

    /** YAML as a person would write it, with each innermost list or object on one line. */
    public static byte[] writeCompactYaml(Object value) {
        return new Dump(DumpSettings.builder()
                        .setWidth(YAML_WIDTH)
                        .setSchema(new CoreSchema())
                        .build())
                .dumpToString(JacksonMappers.JSON.convertValue(value, Object.class))
                .getBytes(UTF_8);
    }

    public static byte[] write(Object value, DocumentFormat format) {
        return JacksonMappers.of(format).writeValueAsBytes(value);
    }
}
