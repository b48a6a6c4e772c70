package io.usher.document;

import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;

/** Writes YAML as a person would: a line for each field, or for each entry of a list of objects. */
public final class CompactYamlWriter {
    /** No YAML reader takes one of these for anything but text. */
    private static final Pattern BARE = Pattern.compile(
            "(?!null$|true$|false$)[a-z][a-zA-Z0-9-]{3,}|[a-z]\\d+|id|cv|fee|min|max|box|gap|lwl|jsq|sed|fpi");

    /** A longer list is broken into lines of this many entries. */
    private static final int PER_LINE = 8;

    private CompactYamlWriter() {}

    /** The longest fields come last. */
    public static String of(Object value) {
        return JacksonMappers.JSON
                .<JsonNode>valueToTree(value)
                .propertyStream()
                .map(field -> text(field.getKey()) + ":"
                        + (field.getValue().path(0).isObject()
                                ? field.getValue()
                                        .valueStream()
                                        .map(entry -> "\n  - " + flow(entry))
                                        .collect(Collectors.joining())
                                : " " + flow(field.getValue()))
                        + "\n")
                .sorted(Comparator.comparing(field -> field.length() > 1000))
                .collect(Collectors.joining());
    }

    private static String flow(JsonNode node) {
        if (node.isObject()) {
            return node.propertyStream()
                    .map(field -> text(field.getKey()) + ": " + flow(field.getValue()))
                    .collect(Collectors.joining(", ", "{", "}"));
        }
        if (node.isArray()) {
            List<String> entries =
                    node.valueStream().map(CompactYamlWriter::flow).toList();
            return IntStream.range(0, entries.size())
                    .mapToObj(i -> (entries.size() > PER_LINE && i % PER_LINE == 0 ? "\n    " : i > 0 ? " " : "")
                            + entries.get(i))
                    .collect(Collectors.joining(",", "[", "]"));
        }
        return node.isNumber()
                ? node.decimalValue().stripTrailingZeros().toPlainString()
                : node.isString() ? text(node.asString()) : node.toString();
    }

    private static String text(String text) {
        return BARE.matcher(text).matches() ? text : JacksonMappers.JSON.writeValueAsString(text);
    }
}
