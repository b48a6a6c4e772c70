package io.usher.document;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/** Turns bytes into text: UTF-8, or UTF-16 as Windows tools save it, with or without a byte-order mark. */
public final class TextDecoder {
    private TextDecoder() {}

    /** The encoding that the first two bytes show. Documents start with ASCII, so a zero byte means UTF-16. */
    public static Charset charset(byte[] start) {
        if (start.length >= 2) {
            int first = start[0] & 0xFF;
            int second = start[1] & 0xFF;
            if ((first == 0xFF && second == 0xFE) || (first != 0 && second == 0)) {
                return StandardCharsets.UTF_16LE;
            }
            if ((first == 0xFE && second == 0xFF) || (first == 0 && second != 0)) {
                return StandardCharsets.UTF_16BE;
            }
        }
        return StandardCharsets.UTF_8;
    }

    static String decode(byte[] bytes) {
        Charset charset = charset(bytes);
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        CoderResult result = charset.newDecoder().decode(ByteBuffer.wrap(bytes), decoded, true);
        String text = decoded.flip().toString();
        if (result.isError()) {
            int line = 1 + (int) text.chars().filter(c -> c == '\n').count();
            throw new MalformedDocumentException("the text is not valid " + charset, "Save it as UTF-8", line);
        }
        return text.startsWith("\uFEFF") ? text.substring(1) : text;
    }
}
