package io.usher.document;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.distribution.Distribution;
import io.usher.model.server.Fee;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.module.SimpleModule;

/** A fee is written as a number or as a distribution. The number may be 0 or less, which no distribution may. */
final class FeeSyntax {
    static final SimpleModule MODULE =
            new SimpleModule("fees").addDeserializer(Fee.class, new Reader()).addSerializer(Fee.class, new Writer());

    private FeeSyntax() {}

    private static final class Reader extends ValueDeserializer<Fee> {
        @Override
        public Fee deserialize(JsonParser parser, DeserializationContext context) {
            return parser.isExpectedStartObjectToken()
                    ? Fee.random(context.readValue(parser, Distribution.class))
                    : Fee.fixed(requireNonNullElse(context.readValue(parser, Double.class), 0.0));
        }
    }

    private static final class Writer extends ValueSerializer<Fee> {
        @Override
        public void serialize(Fee fee, JsonGenerator out, SerializationContext context) {
            context.writeValue(out, fee.law() == null ? (Object) fee.mean() : fee.law());
        }
    }
}
