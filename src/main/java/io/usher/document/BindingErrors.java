package io.usher.document;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeName;
import io.usher.model.distribution.Deterministic;
import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.exc.InvalidTypeIdException;
import tools.jackson.databind.exc.MismatchedInputException;
import tools.jackson.databind.exc.UnrecognizedPropertyException;
import tools.jackson.databind.exc.ValueInstantiationException;

/** Turns Jackson's failure into a field, a line, a cause and a fix. It rereads the text, and runs only on failure. */
final class BindingErrors {
    private BindingErrors() {}

    /** Throws {@link MalformedDocumentException} instead if the fault is in the syntax. */
    static InvalidInputException explain(JacksonException failure, DocumentScanner document) {
        document.requireWellFormed();
        List<JacksonException.Reference> path = failure.getPath();
        JsonNode parent = document.outline(path.subList(0, Math.max(0, path.size() - 1)));
        return document.located(fault(failure, DocumentScanner.field(path), parent, document.outline(path)));
    }

    private static InvalidInputException fault(JacksonException failure, String path, JsonNode parent, JsonNode node) {
        if (failure instanceof UnrecognizedPropertyException unknown) {
            return unknownField(unknown.getPropertyName(), fields(unknown.getReferringClass()))
                    .under(parentOf(path));
        }
        if (failure instanceof InvalidTypeIdException invalid) {
            return badType(invalid.getBaseType().getRawClass(), node).under(path);
        }
        // A record is built before its unknown fields are reported, but a misspelt field is the likelier cause.
        if (failure instanceof ValueInstantiationException built
                && built.getCause() instanceof InvalidInputException fault) {
            return misspelt(built.getType().getRawClass(), node).orElse(fault).under(path);
        }
        if (failure instanceof MismatchedInputException && node.isMissingNode()) {
            Object owner = failure.getPath().get(failure.getPath().size() - 1).from();
            return misspelt(owner instanceof Class<?> type ? type : Object.class, parent)
                    .map(fault -> fault.under(parentOf(path)))
                    .orElseGet(() -> new InvalidInputException(path, "is missing", "Add it"));
        }
        Class<?> target = failure instanceof MismatchedInputException mismatch ? mismatch.getTargetType() : null;
        return new InvalidInputException(path, shown(node) + " does not fit here", wanted(target, node));
    }

    private static InvalidInputException badType(Class<?> base, JsonNode node) {
        Set<String> known = SealedSubtypes.of(base).keySet();
        if (!node.isObject()) {
            String example = node.isString() && known.contains(node.asString()) ? node.asString() : "...";
            return new InvalidInputException(
                    "",
                    shown(node) + " is not an object",
                    "Write {type: " + example + "}, with one of: " + MessageText.list(known));
        }
        JsonNode type = node.path("type");
        return type.isString()
                ? new InvalidInputException(
                        "type", shown(type) + " is not a known type", NameSuggester.suggest(type.asString(), known))
                : new InvalidInputException("type", "is missing", "Add one of: " + MessageText.list(known));
    }

    private static Optional<InvalidInputException> misspelt(Class<?> type, JsonNode node) {
        List<String> known = fields(type);
        return node.propertyNames().stream()
                .filter(name -> type.isRecord() && !known.contains(name))
                .findFirst()
                .map(name -> unknownField(name, known));
    }

    private static InvalidInputException unknownField(String name, List<String> known) {
        return new InvalidInputException(
                MessageText.printable(name), "is not a known field", NameSuggester.suggest(name, known));
    }

    private static List<String> fields(Class<?> type) {
        List<String> names = new ArrayList<>();
        if (type.isAnnotationPresent(JsonTypeName.class)) {
            names.add("type");
        }
        for (RecordComponent component : type.isRecord() ? type.getRecordComponents() : new RecordComponent[0]) {
            JsonProperty renamed = component.getAccessor().getAnnotation(JsonProperty.class);
            names.add(renamed == null || renamed.value().isEmpty() ? component.getName() : renamed.value());
        }
        return names;
    }

    private static String wanted(@Nullable Class<?> type, JsonNode node) {
        if (type == null) {
            return node.isNumber() ? "Give a smaller number" : "Give a value of the documented type";
        }
        if (type.isEnum()) {
            return NameSuggester.suggest(
                    node.isString() ? node.asString() : "",
                    Stream.of(type.getEnumConstants()).map(Object::toString).toList());
        }
        if (type == int.class || type == Integer.class || type == long.class || type == Long.class) {
            return "Give a whole number, up to " + Limits.COUNT;
        }
        if (type == double.class || type == Double.class || type == Deterministic.class) {
            return "Give a finite number such as 0.5, with a decimal point and no unit";
        }
        if (type == boolean.class || type == Boolean.class) {
            return "Give true or false";
        }
        if (type == String.class) {
            return "Give a string";
        }
        return type.isArray() || Collection.class.isAssignableFrom(type) ? "Give a list" : "Give an object";
    }

    private static String shown(JsonNode node) {
        if (node.isContainer()) {
            return node.isArray() ? "a list" : "an object";
        }
        return node.isNull() || node.isMissingNode() ? "an empty value" : MessageText.quote(node.asString());
    }

    private static String parentOf(String path) {
        return path.substring(0, Math.max(0, path.lastIndexOf('.')));
    }
}
