package io.usher.trace.line;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The lines that gave no job, by reason. */
public final class SkippedLineReport {
    private final Map<String, Group> groups = new LinkedHashMap<>();

    private static final class Group {
        final SkippedLineException first;
        final int line;
        int count;

        Group(SkippedLineException first, int line) {
            this.first = first;
            this.line = line;
        }

        String describe() {
            String example = first.value.isEmpty() ? "" : ": " + MessageText.quote(first.value);
            return MessageText.count(count, "line") + " with " + first.reason()
                    + (line == 0 ? example : " (" + (count == 1 ? "" : "first at ") + "line " + line + example + ")");
        }
    }

    /** @param line 0 if it is no longer known */
    public void add(SkippedLineException skip, int line) {
        if (!skip.reason().isEmpty()) {
            groups.computeIfAbsent(skip.reason(), reason -> new Group(skip, line)).count++;
        }
    }

    public List<String> notes() {
        return groups.values().stream()
                .map(group -> "Skipped " + group.describe() + ".")
                .toList();
    }

    /** Refuses a file with no job, or with so much damage that the jobs which are left would mislead. */
    public void requireFewFor(int jobs) {
        List<Group> damaged =
                groups.values().stream().filter(group -> group.first.damaged).toList();
        int lost = damaged.stream().mapToInt(group -> group.count).sum();
        if (jobs == 0 || lost > Math.max(10, jobs / 4)) {
            String cause = (damaged.isEmpty() ? groups.values() : damaged)
                    .stream()
                            .max(Comparator.comparingInt(group -> group.count))
                            .map(group -> ", beside " + group.describe())
                            .orElse("");
            throw new InvalidInputException(
                    "",
                    "it gives " + MessageText.count(jobs, "job") + cause,
                    "Check the file, and which columns are taken for the time and the size");
        }
    }
}
