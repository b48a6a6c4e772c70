package io.usher.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.swagger.v3.core.converter.ModelConverters;
import io.swagger.v3.oas.models.OpenAPI;
import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.info.Info;
import io.swagger.v3.oas.models.media.Content;
import io.swagger.v3.oas.models.media.Discriminator;
import io.swagger.v3.oas.models.media.MediaType;
import io.swagger.v3.oas.models.media.Schema;
import io.swagger.v3.oas.models.media.StringSchema;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.security.SecurityRequirement;
import io.swagger.v3.oas.models.security.SecurityScheme;
import io.swagger.v3.oas.models.servers.Server;
import io.swagger.v3.oas.models.tags.Tag;
import io.usher.catalog.SystemView;
import io.usher.document.SealedSubtypes;
import io.usher.evaluation.ComparisonReport;
import io.usher.evaluation.DecisionMap;
import io.usher.live.LiveState;
import io.usher.live.estimate.ClassEstimate;
import io.usher.live.supervisor.HoldStatus;
import io.usher.live.supervisor.ReplayGain;
import io.usher.live.supervisor.RuleStatus;
import io.usher.model.distribution.Continuous;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.FiniteDistribution;
import io.usher.model.distribution.HoldingCost;
import io.usher.model.policy.Basis;
import io.usher.model.policy.BasisBranch;
import io.usher.model.policy.FpiBasis;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Fee;
import io.usher.model.system.HoldSettings;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.policy.Analysis;
import io.usher.policy.CostBreakdown;
import io.usher.precompute.BackgroundSimulations;
import io.usher.simulation.engine.JobStatistics;
import io.usher.simulation.engine.RelativeChange;
import java.lang.reflect.RecordComponent;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springdoc.core.customizers.OpenApiCustomizer;
import org.springframework.stereotype.Component;

/** Finishes the generated OpenAPI description: sealed types as tagged unions, required reply fields, and errors. */
@Component
@SuppressWarnings({"rawtypes", "unchecked"}) // Swagger's model uses raw types.
class OpenApiDescription implements OpenApiCustomizer {
    private static final List<Class<?>> UNIONS = List.of(
            ArrivalProcess.class,
            Distribution.class,
            HoldingCost.class,
            PolicyDefinition.class,
            Basis.class,
            FpiBasis.class,
            BasisBranch.class);

    private static final List<Class<?>> REPLIES = List.of(
            Problem.class,
            SystemsController.SystemList.class,
            SystemView.class,
            Analysis.class,
            Analysis.ServerLoad.class,
            DecisionReply.class,
            DecisionReply.Action.class,
            CostBreakdown.class,
            DecisionMap.class,
            LiveState.class,
            LiveState.Queue.class,
            LiveState.Estimates.class,
            ClassEstimate.class,
            RuleStatus.class,
            HoldStatus.class,
            ReplayGain.class,
            TrackingController.Receipt.class,
            Analysis.Optimum.class,
            Analysis.Expectation.class,
            BookedJobsReply.class,
            BookedJobsReply.Transfer.class,
            BackgroundSimulations.View.class,
            ComparisonReport.class,
            ComparisonReport.Result.class,
            JobStatistics.class,
            RelativeChange.class,
            ValueFunctionReply.class,
            ValueFunctionReply.Rows.class);

    @Override
    public void customise(OpenAPI api) {
        api.info(new Info()
                .title("Usher")
                .version("1")
                .description("Tells a load balancer which server should take each job, and why."));
        api.servers(List.of(new Server().url("/")));
        api.getTags().sort(Comparator.comparing(Tag::getName));

        Map<String, Schema> schemas = new TreeMap<>(api.getComponents().getSchemas());
        Stream.concat(
                        UNIONS.stream().flatMap(union -> SealedSubtypes.of(union).values().stream()),
                        Stream.of(Problem.class))
                .forEach(type -> ModelConverters.getInstance(true).readAll(type).forEach(schemas::putIfAbsent));
        UNIONS.forEach(union -> describeUnion(union, schemas));
        schemas.keySet().removeAll(List.of(name(FiniteDistribution.class), name(Continuous.class)));
        REPLIES.forEach(reply -> requireNonNull(schemas.get(name(reply))).setRequired(alwaysPresent(reply)));
        requireNonNull(schemas.get(name(SystemDefinition.class)))
                .addProperty(
                        "hold",
                        new Schema<>()
                                .description("True stands for the defaults. By default, no job is held.")
                                .addOneOfItem(new Schema<>().types(Set.of("boolean")))
                                .addOneOfItem(reference(HoldSettings.class)));
        schemas.remove(name(Fee.class));
        requireNonNull(schemas.get("Server"))
                .addProperty(
                        "fee",
                        new Schema<>()
                                .description("Paid per job that names no fee of its own. By default 0.")
                                .addOneOfItem(
                                        new Schema<>().types(Set.of("number")).format("double"))
                                .addOneOfItem(reference(Distribution.class)));
        schemas.values().forEach(OpenApiDescription::allowNullLists);
        api.getComponents().setSchemas(schemas);

        api.getComponents()
                .addResponses(
                        "Problem",
                        new ApiResponse()
                                .description("What is wrong, and how to fix it")
                                .content(new Content()
                                        .addMediaType(
                                                "application/problem+json",
                                                new MediaType().schema(reference(Problem.class)))));
        Map<String, PathItem> paths = new TreeMap<>(api.getPaths());
        paths.put(PickOpenApiDescription.PATH, PickOpenApiDescription.path());
        api.getComponents()
                .addSecuritySchemes(
                        "token",
                        new SecurityScheme()
                                .type(SecurityScheme.Type.HTTP)
                                .scheme("bearer")
                                .description("Needed if usher.token is set."));
        api.security(List.of(new SecurityRequirement(), new SecurityRequirement().addList("token")));
        api.getPaths().clear();
        api.getPaths().putAll(paths);
        paths.values().stream().flatMap(path -> path.readOperations().stream()).forEach(OpenApiDescription::finish);
    }

    /** Generated clients would otherwise send an empty list for one that is not set, and that means something else. */
    private static void allowNullLists(Schema<?> schema) {
        Map<String, Schema> fields = requireNonNullElse(schema.getProperties(), Map.of());
        fields.forEach((name, field) -> {
            if (field.getItems() != null
                    && !requireNonNullElse(schema.getRequired(), List.of()).contains(name)) {
                field.setTypes(new TreeSet<>(Set.of("array", "null")));
            }
        });
    }

    private static void finish(Operation operation) {
        operation
                .getResponses()
                .addApiResponse("4XX", new ApiResponse().$ref("Problem"))
                .addApiResponse("5XX", new ApiResponse().$ref("Problem"));
        // A parameter may be absent, but is never null.
        Stream.ofNullable(operation.getParameters())
                .flatMap(List::stream)
                .map(parameter -> parameter.getSchema())
                .forEach(schema ->
                        schema.setTypes(new TreeSet<String>(requireNonNullElse(schema.getTypes(), Set.of("string")))
                                .stream().filter(type -> !type.equals("null")).collect(Collectors.toSet())));
    }

    /** The generator writes inheritance. Clients do better with a oneOf whose members each name their own type. */
    private static void describeUnion(Class<?> union, Map<String, Schema> schemas) {
        Schema<Object> choice = new Schema<>().description(description(union));
        Discriminator tag = new Discriminator().propertyName("type");
        SealedSubtypes.of(union).forEach((type, variant) -> {
            choice.addOneOfItem(reference(variant));
            tag.mapping(type, reference(variant).get$ref());
            schemas.compute(
                    name(variant),
                    (name, generated) ->
                            flattened(requireNonNull(generated), type).description(description(variant)));
        });
        schemas.put(name(union), choice.discriminator(tag));
    }

    private static Schema<?> flattened(Schema<?> generated, String type) {
        Schema<Object> flat = new Schema<>().types(Set.of("object"));
        flat.addProperty("type", new StringSchema()._enum(List.of(type))).addRequiredItem("type");
        Stream.concat(
                        Stream.of(generated),
                        Stream.ofNullable(generated.getAllOf()).flatMap(List::stream))
                .forEach(part -> {
                    Map<String, Schema> properties = requireNonNullElse(part.getProperties(), Map.of());
                    properties.forEach(flat.getProperties()::putIfAbsent);
                    List<String> required = requireNonNullElse(part.getRequired(), List.of());
                    required.stream().filter(field -> !field.equals("type")).forEach(flat::addRequiredItem);
                });
        return flat;
    }

    private static List<String> alwaysPresent(Class<?> reply) {
        return Stream.of(reply.getRecordComponents())
                .filter(field -> !field.getAnnotatedType().isAnnotationPresent(Nullable.class))
                .filter(field -> !field.getAccessor().isAnnotationPresent(JsonInclude.class))
                .map(RecordComponent::getName)
                .toList();
    }

    private static Schema<?> reference(Class<?> type) {
        return new Schema<>().$ref(name(type));
    }

    private static String name(Class<?> type) {
        var annotation = type.getAnnotation(io.swagger.v3.oas.annotations.media.Schema.class);
        return annotation == null || annotation.name().isEmpty() ? type.getSimpleName() : annotation.name();
    }

    private static String description(Class<?> type) {
        return type.getAnnotation(io.swagger.v3.oas.annotations.media.Schema.class)
                .description();
    }
}
