package io.usher.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.usher.catalog.Catalog;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.ValueFunctionView;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Shows the tables behind a system's policy. */
@Tag(name = "Systems")
@RestController
class ValueFunctionController {
    private static final String CSV = "text/csv";

    private final Catalog catalog;

    ValueFunctionController(Catalog catalog) {
        this.catalog = catalog;
    }

    @Operation(
            summary = "Read a system's value functions",
            description =
                    "One row per phase and backlog or count. As in the papers, phases count from 1 and the next job joins in the last.")
    @ApiResponse(
            responseCode = "200",
            description = "OK",
            content = {
                @Content(
                        mediaType = MediaType.APPLICATION_JSON_VALUE,
                        schema = @Schema(implementation = ValueFunctionReply.class)),
                @Content(mediaType = CSV, schema = @Schema(type = "string"))
            })
    @GetMapping("/v1/systems/{name}/value-function")
    ResponseEntity<Object> getValueFunction(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name,
            @Parameter(description = "Only this server's table.") @RequestParam(required = false) @Nullable
                    String server,
            @Parameter(description = "The largest backlog or count. By default, ten mean service times or 40 jobs.")
                    @RequestParam(required = false)
                    @Nullable
                    Double max,
            @Parameter(description = "Backlogs from 0 to max. Counts are all listed.")
                    @RequestParam(defaultValue = "41")
                    int points,
            @Parameter(
                            description = "Overrides the Accept header.",
                            schema = @Schema(allowableValues = {"json", "csv"}))
                    @RequestParam(required = false)
                    @Nullable
                    String format,
            HttpServletRequest request)
            throws IOException {
        boolean csv = wantsCsv(format, requireNonNullElse(request.getHeader(HttpHeaders.ACCEPT), ""));
        ValueFunctionReply reply =
                ValueFunctionReply.of(catalog.serving(name), server, new ValueFunctionView.Grid(max, points));
        return csv
                ? ResponseEntity.ok()
                        .contentType(new MediaType(MediaType.valueOf(CSV), UTF_8))
                        .body(reply.csv())
                : ResponseEntity.ok().contentType(MediaType.APPLICATION_JSON).body(reply);
    }

    private static boolean wantsCsv(@Nullable String format, String accept) {
        if (format != null && !format.equalsIgnoreCase("csv") && !format.equalsIgnoreCase("json")) {
            throw new InvalidInputException(
                    "format", MessageText.quote(format) + " is not a known format", "Use json or csv");
        }
        return format == null ? accept.contains(CSV) : format.equalsIgnoreCase("csv");
    }
}
