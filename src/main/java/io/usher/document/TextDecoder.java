package io.usher.document;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.input.BOMInputStream;

/** Turns bytes into text: UTF-8, or UTF-16 with the byte-order mark that Windows tools give it. */
public final class TextDecoder {
    private TextDecoder() {}

    /** The encoding of a text that starts with these bytes. */
    public static Charset charset(byte[] start) {
        try (BOMInputStream in = BOMInputStream.builder()
                .setInputStream(new ByteArrayInputStream(start))
                .setByteOrderMarks(ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
                .get()) {
            return Charset.forName(requireNonNullElse(in.getBOMCharsetName(), UTF_8.name()));
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
    }

    static String decode(byte[] bytes) {
        Charset charset = charset(bytes);
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        boolean invalid = charset.newDecoder()
                .decode(ByteBuffer.wrap(bytes), decoded, true)
                .isError();
        String text = decoded.flip().toString();
        if (invalid || text.indexOf(0) >= 0) {
            int line = 1
                    + (int) text.chars()
                            .takeWhile(c -> c != 0)
                            .filter(c -> c == '\n')
                            .count();
            throw new MalformedDocumentException("the text is not valid " + charset, "Save it as UTF-8", line);
        }
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }
}
