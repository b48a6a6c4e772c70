package io.usher.api;

import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.ExampleObject;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.parameters.RequestBody;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.usher.catalog.Catalog;
import io.usher.catalog.ServingSystem;
import io.usher.evaluation.DecisionMap;
import io.usher.model.request.BookedJobsRequest;
import io.usher.model.request.DecisionRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Stateless decisions: the caller sends the queues. */
@Tag(name = "Decisions", description = "Which server should take a job, and why.")
@RestController
@RequestMapping("/v1/systems/{name}")
class DecisionsController {
    private final Catalog catalog;
    private final DecisionHandler decisions;

    DecisionsController(Catalog catalog) {
        this.catalog = catalog;
        decisions = new DecisionHandler(catalog);
    }

    @Operation(
            summary = "Choose a server for a job",
            description = "The answer is 503 if there is no server to choose.")
    @RequestBody(
            required = true,
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = DecisionRequest.class),
                            examples = @ExampleObject(SwaggerExamples.DECISION)))
    @ApiResponse(
            responseCode = "200",
            description = "OK",
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = DecisionReply.class)))
    @PostMapping("/decisions")
    void decide(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name,
            HttpServletRequest request,
            HttpServletResponse response)
            throws IOException {
        decisions.handle(name, request, response);
    }

    @Operation(
            summary = "Map which of two servers wins in each state",
            description = "Any other server has a queue like the longer of the two.")
    @RequestBody(
            required = true,
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = DecisionMap.Request.class),
                            examples = @ExampleObject(SwaggerExamples.MAP)))
    @PostMapping("/decision-map")
    DecisionMap mapDecisions(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name, HttpServletRequest request)
            throws IOException {
        ServingSystem system = catalog.serving(name);
        Bulkhead.costly(request);
        return DecisionMap.of(
                system.definition(), system.policy(), HttpBodies.read(request, DecisionMap.Request.class));
    }

    @Operation(summary = "Spread one interval's booked jobs")
    @RequestBody(
            required = true,
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = BookedJobsRequest.class),
                            examples = @ExampleObject(SwaggerExamples.RESCHEDULE)))
    @PostMapping("/reschedules")
    BookedJobsReply reschedule(
            @Parameter(example = SwaggerExamples.BOOKED_SYSTEM) @PathVariable String name, HttpServletRequest request)
            throws IOException {
        ServingSystem system = catalog.serving(name);
        return BookedJobsReply.of(system, system.reschedule(HttpBodies.read(request, BookedJobsRequest.class)));
    }
}
