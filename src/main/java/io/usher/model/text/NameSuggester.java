package io.usher.model.text;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Locale;
import java.util.function.ToIntFunction;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Writes the "did you mean" advice for a mistyped name. */
public final class NameSuggester {
    /** Only this much of a name is compared, since an edit distance takes time in proportion to the length. */
    private static final int LONGEST_COMPARED = 128;

    private NameSuggester() {}

    /** The fix for a name that is not among the known ones: the nearest of them, and the choices. */
    public static String suggest(String given, Collection<String> known) {
        if (known.isEmpty()) {
            return "Leave it out";
        }
        String lower =
                given.substring(0, Math.min(given.length(), LONGEST_COMPARED)).toLowerCase(Locale.ROOT);
        ToIntFunction<String> distance =
                name -> LevenshteinDistance.getDefaultInstance().apply(lower, name.toLowerCase(Locale.ROOT));
        String nearest = Collections.min(known, Comparator.comparingInt(distance));
        boolean close = distance.applyAsInt(nearest) <= Math.max(2, Math.max(lower.length(), nearest.length()) / 2);
        return (close ? "Did you mean " + MessageText.quote(nearest) + "? " : "") + "Use one of: "
                + MessageText.list(known);
    }
}
