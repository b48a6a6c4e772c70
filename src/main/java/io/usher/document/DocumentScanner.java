package io.usher.document;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JacksonException.Reference;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.TokenStreamContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/**
 * Looks things up in a document by reading through its tokens. It builds no tree of the whole, which would take over
 * ten times the text's size.
 */
final class DocumentScanner {
    /** No object has this many known fields, so an outline holds the first unknown one. */
    private static final int OUTLINED_FIELDS = 256;

    /** A name or an index in a field such as {@code servers[0].speed}. The last name may be empty. */
    private static final Pattern STEP = Pattern.compile("[^.\\[\\]]+|(?<=^|\\.)$");

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final DocumentFormat format;
    private final String text;
    private final ObjectReader reader;

    DocumentScanner(DocumentFormat format, String text) {
        this.format = format;
        this.text = text;
        reader = JacksonMappers.of(format).reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    }

    /** Refuses text that is not one JSON or YAML document with something in it, or that is past a limit. */
    void requireWellFormed() {
        try (JsonParser parser = reader.createParser(text)) {
            JsonToken first = parser.nextToken();
            if (first != null) {
                readThrough(parser);
            }
            if (parser.nextToken() != null) {
                throw new MalformedDocumentException(
                        "more follows the end of the document", "Keep one document", line(parser));
            }
            if (first == null || first == JsonToken.VALUE_NULL) {
                throw MalformedDocumentException.empty();
            }
        } catch (JacksonException syntax) {
            throw SyntaxErrors.explain(syntax, format, text);
        }
    }

    /** Moves from the start of a value to its end. The parser's limit on nesting bounds the recursion. */
    private void readThrough(JsonParser parser) {
        if (parser.currentToken().isNumeric()) {
            // A number's digits are checked only when its value is asked for.
            parser.getNumberValue();
        } else if (parser.currentToken().isStructStart()) {
            TokenStreamContext holder = parser.streamReadContext();
            for (int entries = 1; !parser.nextValue().isStructEnd(); entries++) {
                if (entries > Limits.DOCUMENT_ENTRIES) {
                    throw tooManyEntries(holder);
                }
                readThrough(parser);
            }
        }
    }

    private InvalidInputException tooManyEntries(TokenStreamContext holder) {
        List<Reference> path = new ArrayList<>();
        for (TokenStreamContext outer = holder.getParent(); !outer.inRoot(); outer = outer.getParent()) {
            path.add(
                    0,
                    outer.inArray()
                            ? new Reference(outer, outer.getCurrentIndex())
                            : new Reference(outer, outer.currentName()));
        }
        return located(new InvalidInputException(
                field(path),
                (path.isEmpty() ? "the document " : "") + "has over " + Limits.DOCUMENT_ENTRIES + " entries",
                "Give fewer. No field takes more, and most have a lower limit"));
    }

    /** A path as users read it, such as {@code servers[0].speed}. */
    static String field(List<Reference> path) {
        StringBuilder field = new StringBuilder();
        for (Reference step : path) {
            String name = step.getPropertyName();
            field.append(name == null ? "[" + step.getIndex() + "]" : (field.isEmpty() ? "" : ".") + name);
        }
        return MessageText.printable(field.toString());
    }

    /** The value at the path, or a missing node. A list comes without its entries, and an object one level deep. */
    JsonNode outline(List<Reference> path) {
        try (JsonParser parser = reader.createParser(text)) {
            parser.nextToken();
            for (Reference step : path) {
                if (enter(parser, requireNonNullElse(step.getPropertyName(), Integer.toString(step.getIndex()))) == 0) {
                    return NODES.missingNode();
                }
            }
            if (!parser.isExpectedStartObjectToken()) {
                return withoutContents(parser);
            }
            ObjectNode object = NODES.objectNode();
            while (parser.nextToken() == JsonToken.PROPERTY_NAME) {
                String name = parser.currentName();
                parser.nextToken();
                if (object.size() < OUTLINED_FIELDS || name.equals("type")) {
                    object.set(name, withoutContents(parser));
                }
                parser.skipChildren();
            }
            return object;
        }
    }

    /** The fault, at the line where its field starts or, if that is absent, the nearest thing that holds it. */
    InvalidInputException located(InvalidInputException fault) {
        int line = 0;
        try (JsonParser parser = reader.createParser(text)) {
            parser.nextToken();
            for (Matcher step = STEP.matcher(fault.field()); step.find(); ) {
                int found = enter(parser, step.group());
                if (found == 0) {
                    break;
                }
                line = found;
            }
        }
        return fault.atLine(line);
    }

    /** Moves from the start of a list or an object to one of its values. Gives that entry's line, or 0 if absent. */
    private static int enter(JsonParser parser, String step) {
        if (!parser.currentToken().isStructStart()) {
            return 0;
        }
        for (int index = 0; !parser.nextToken().isStructEnd(); index++) {
            int line = line(parser);
            String name = Integer.toString(index);
            if (parser.hasToken(JsonToken.PROPERTY_NAME)) {
                name = parser.currentName();
                parser.nextToken();
            }
            if (name.equals(step)) {
                return line;
            }
            parser.skipChildren();
        }
        return 0;
    }

    private JsonNode withoutContents(JsonParser parser) {
        return switch (parser.currentToken()) {
            case START_ARRAY -> NODES.arrayNode();
            case START_OBJECT -> NODES.objectNode();
            default -> reader.readTree(parser);
        };
    }

    private static int line(JsonParser parser) {
        return parser.currentTokenLocation().getLineNr();
    }
}
