package io.usher.catalog;

import io.usher.model.text.MessageText;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a caller believes about a system that it is about to change: HTTP's If-Match and If-None-Match. */
public record ETagPrecondition(
        @Nullable String ifMatch, @Nullable String ifNoneMatch) {
    public static final ETagPrecondition NONE = new ETagPrecondition(null, null);

    /** @param current the latest revision, or null if there is no such system */
    void check(String name, @Nullable Long current) {
        if ((ifMatch != null && !matches(ifMatch, current)) || (ifNoneMatch != null && matches(ifNoneMatch, current))) {
            throw new CatalogException(
                    CatalogException.Kind.STALE,
                    "The precondition fails: " + MessageText.quote(name)
                            + (current == null ? " does not exist" : " is at revision " + current),
                    "Read the system again, and send its ETag in If-Match");
        }
    }

    /** A revision matches with or without its quotes. */
    private static boolean matches(String tags, @Nullable Long current) {
        return current != null
                && Stream.of(tags.split(",", -1))
                        .map(tag -> tag.strip().replace("W/", "").replace("\"", ""))
                        .anyMatch(tag -> tag.equals("*") || tag.equals(current.toString()));
    }
}
