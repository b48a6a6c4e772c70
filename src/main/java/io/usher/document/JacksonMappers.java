package io.usher.document;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.Nulls;
import io.usher.model.distribution.Deterministic;
import io.usher.model.validation.Limits;
import org.apache.commons.lang3.math.NumberUtils;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import tools.jackson.core.JsonParser;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.MapperFeature;
import tools.jackson.databind.ObjectMapper;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.cfg.MapperBuilder;
import tools.jackson.databind.deser.DeserializationProblemHandler;
import tools.jackson.databind.deser.jdk.NumberDeserializers;
import tools.jackson.databind.deser.std.StdScalarDeserializer;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsontype.TypeIdResolver;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.dataformat.yaml.YAMLAnchorReplayingFactory;
import tools.jackson.dataformat.yaml.YAMLFactory;
import tools.jackson.dataformat.yaml.YAMLMapper;
import tools.jackson.dataformat.yaml.YAMLReadFeature;
import tools.jackson.dataformat.yaml.YAMLWriteFeature;

/** Jackson, set to forgive spelling that has one meaning and to refuse anything that would lose data. */
public final class JacksonMappers {
    private static final StreamReadConstraints CONSTRAINTS = StreamReadConstraints.builder()
            .maxNestingDepth(Limits.NESTING)
            .maxTokenCount(Limits.DOCUMENT_TOKENS)
            .build();

    /** The parser copies a word at each refill, so its default of 1 KiB spends minutes on a word of megabytes. */
    private static final int YAML_BUFFER = 64 << 10;

    public static final JsonMapper JSON = configure(JsonMapper.builder(JsonFactory.builder()
            .streamReadConstraints(CONSTRAINTS)
            // Java 17's own way to print a double takes a fifth of a decision's time.
            .enable(StreamWriteFeature.USE_FAST_DOUBLE_WRITER)
            .build()));

    public static final YAMLMapper YAML =
            configure(YAMLMapper.builder(new YAMLAnchorReplayingFactory(YAMLFactory.builder()
                    .enable(YAMLReadFeature.EMPTY_STRING_AS_NULL)
                    .disable(YAMLWriteFeature.USE_NATIVE_TYPE_ID)
                    .streamReadConstraints(CONSTRAINTS)
                    .loadSettings(LoadSettings.builder()
                            .setCodePointLimit(Limits.DOCUMENT_BYTES)
                            .setBufferSize(YAML_BUFFER)
                            .build())
                    .build())));

    private JacksonMappers() {}

    static ObjectMapper of(DocumentFormat format) {
        return format == DocumentFormat.JSON ? JSON : YAML;
    }

    private static <M extends ObjectMapper, B extends MapperBuilder<M, B>> M configure(B builder) {
        return builder.enable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
                .enable(EnumFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
                .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS, MapperFeature.ACCEPT_CASE_INSENSITIVE_VALUES)
                .disable(MapperFeature.SORT_PROPERTIES_ALPHABETICALLY)
                .addModule(new SimpleModule().addDeserializer(Integer.class, new WholeNumber()))
                .addModule(FeeSyntax.MODULE)
                .changeDefaultNullHandling(nulls -> nulls.withContentNulls(Nulls.FAIL))
                .changeDefaultPropertyInclusion(include -> include.withValueInclusion(JsonInclude.Include.NON_NULL))
                .addHandler(new Shorthands())
                .build();
    }

    /** Reads 3.0 as 3, and refuses 3.5, which Jackson would cut short. */
    private static final class WholeNumber extends StdScalarDeserializer<Integer> {
        private final NumberDeserializers.DoubleDeserializer numbers =
                new NumberDeserializers.DoubleDeserializer(Double.TYPE, 0.0);

        WholeNumber() {
            super(Integer.class);
        }

        @Override
        public Integer deserialize(JsonParser parser, DeserializationContext context) {
            double number = numbers.deserialize(parser, context);
            return number == (int) number
                    ? Integer.valueOf((int) number)
                    : context.reportInputMismatch(this, "not a whole number");
        }
    }

    /** Reads a bare number as a deterministic law. */
    private static final class Shorthands extends DeserializationProblemHandler {
        @Override
        public @Nullable JavaType handleMissingTypeId(
                DeserializationContext context, JavaType base, TypeIdResolver resolver, String message) {
            boolean bare = context.getParser().currentToken().isScalarValue()
                    && base.isTypeOrSuperTypeOf(Deterministic.class)
                    && NumberUtils.isCreatable(context.getParser().getString());
            return bare ? context.constructType(Deterministic.class) : null;
        }
    }
}
