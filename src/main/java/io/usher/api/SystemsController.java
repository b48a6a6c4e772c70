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
import io.usher.catalog.ETagPrecondition;
import io.usher.catalog.SystemView;
import io.usher.model.system.SystemDefinition;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestHeader;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Creates, reads and removes systems. */
@Tag(name = "Systems", description = "A system is a farm of servers, its traffic, its costs and its policy.")
@RestController
@RequestMapping("/v1/systems")
class SystemsController {
    private static final String IF_MATCH = "The ETag that the system must have.";

    private final Catalog catalog;

    record SystemList(List<SystemView> systems) {}

    SystemsController(Catalog catalog) {
        this.catalog = catalog;
    }

    @Operation(summary = "List the systems")
    @GetMapping
    SystemList listSystems() {
        return new SystemList(catalog.list());
    }

    @Operation(summary = "Read a system, its status and its analysis")
    @GetMapping("/{name}")
    SystemView getSystem(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name, HttpServletResponse response) {
        SystemView system = catalog.view(name);
        // A ResponseEntity would answer 304 to a matching If-None-Match, and so hide a change of status.
        response.setHeader(HttpHeaders.ETAG, etag(system));
        response.setHeader(HttpHeaders.CACHE_CONTROL, "no-store");
        return system;
    }

    @Operation(
            summary = "Create or replace a system",
            description =
                    "Answers once the system is stored and its tables are ready. The old revision decides until then.")
    @RequestBody(
            required = true,
            content = {
                @Content(
                        mediaType = MediaType.APPLICATION_JSON_VALUE,
                        schema = @Schema(implementation = SystemDefinition.class),
                        examples = @ExampleObject(SwaggerExamples.DEFINITION)),
                @Content(
                        mediaType = MediaType.APPLICATION_YAML_VALUE,
                        schema = @Schema(implementation = SystemDefinition.class),
                        examples = @ExampleObject(SwaggerExamples.DEFINITION))
            })
    @ApiResponse(responseCode = "200", description = "Replaced")
    @ApiResponse(responseCode = "201", description = "Created")
    @ApiResponse(
            responseCode = "202",
            description = "Stored, and still computing after 10 s. Read the system for progress.")
    @PutMapping("/{name}")
    ResponseEntity<SystemView> putSystem(
            @Parameter(example = SwaggerExamples.NEW_SYSTEM) @PathVariable String name,
            @Parameter(description = IF_MATCH) @RequestHeader(name = HttpHeaders.IF_MATCH, required = false) @Nullable
                    String ifMatch,
            @Parameter(description = "* refuses to replace a system.")
                    @RequestHeader(name = HttpHeaders.IF_NONE_MATCH, required = false)
                    @Nullable
                    String ifNoneMatch,
            HttpServletRequest request)
            throws IOException {
        Catalog.PutResult change = catalog.put(
                name, HttpBodies.read(request, SystemDefinition.class), new ETagPrecondition(ifMatch, ifNoneMatch));
        HttpStatus done = change.created() ? HttpStatus.CREATED : HttpStatus.OK;
        return ResponseEntity.status(change.system().status() == SystemView.Status.READY ? done : HttpStatus.ACCEPTED)
                .eTag(etag(change.system()))
                .location(URI.create("/v1/systems/" + name))
                .body(change.system());
    }

    @Operation(summary = "Remove a system")
    @DeleteMapping("/{name}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void deleteSystem(
            @Parameter(example = SwaggerExamples.NEW_SYSTEM) @PathVariable String name,
            @Parameter(description = IF_MATCH) @RequestHeader(name = HttpHeaders.IF_MATCH, required = false) @Nullable
                    String ifMatch) {
        catalog.delete(name, new ETagPrecondition(ifMatch, null));
    }

    private static String etag(SystemView system) {
        return "\"" + system.latestRevision() + "\"";
    }
}
