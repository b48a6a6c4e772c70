package io.usher.document;

import java.util.Locale;

/** The syntax of a document. */
public enum DocumentFormat {
    JSON,
    YAML;

    /**
     * The format that a media type or a file name declares. Where it declares neither, as with curl's default content
     * type, the text decides.
     */
    static DocumentFormat of(String declared, String text) {
        String lower = declared.toLowerCase(Locale.ROOT);
        boolean braced = text.stripLeading().startsWith("{");
        if (lower.endsWith("json") || lower.contains("json;")) {
            return JSON;
        }
        return lower.contains("yaml") || lower.contains("yml") || !braced ? YAML : JSON;
    }
}
