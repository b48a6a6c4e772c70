package io.usher.document;

import com.fasterxml.jackson.annotation.JsonTypeName;
import java.util.LinkedHashMap;
import java.util.Map;

/** The records that a sealed type of the model can be, by the {@code type} that selects each. */
public final class SealedSubtypes {
    private SealedSubtypes() {}

    public static Map<String, Class<?>> of(Class<?> type) {
        Map<String, Class<?>> variants = new LinkedHashMap<>();
        JsonTypeName name = type.getAnnotation(JsonTypeName.class);
        if (name != null) {
            variants.put(name.value(), type);
        } else if (type.isSealed()) {
            for (Class<?> permitted : type.getPermittedSubclasses()) {
                variants.putAll(of(permitted));
            }
        }
        return variants;
    }
}
