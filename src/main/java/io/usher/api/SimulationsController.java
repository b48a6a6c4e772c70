package io.usher.api;

import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.ExampleObject;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.parameters.RequestBody;
import io.swagger.v3.oas.annotations.responses.ApiResponse;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.usher.catalog.Catalog;
import io.usher.model.text.MessageText;
import io.usher.model.validation.Limits;
import io.usher.precompute.BackgroundSimulations;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.net.URI;
import java.util.UUID;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.DeleteMapping;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Compares policies in the background. */
@Tag(name = "Simulations", description = "How each policy would do on the same jobs.")
@RestController
@RequestMapping("/v1/simulations")
class SimulationsController {
    private final Catalog catalog;
    private final BackgroundSimulations simulations;

    SimulationsController(Catalog catalog, BackgroundSimulations simulations) {
        this.catalog = catalog;
        this.simulations = simulations;
    }

    @Operation(summary = "Start a comparison", description = "Read it at the Location until its status is done.")
    @RequestBody(
            required = true,
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = SimulationRequest.class),
                            examples = @ExampleObject(SwaggerExamples.SIMULATION)))
    @ApiResponse(responseCode = "202", description = "Started, or queued")
    @PostMapping
    ResponseEntity<BackgroundSimulations.View> startSimulation(HttpServletRequest request) throws IOException {
        BackgroundSimulations.View view = simulations
                .start(
                        UUID.randomUUID().toString(),
                        HttpBodies.read(request, SimulationRequest.class).comparison(catalog))
                .orElseThrow(() -> new ApiException(
                        HttpStatus.TOO_MANY_REQUESTS,
                        Limits.OPEN_SIMULATIONS + " simulations are running or queued",
                        "Wait for one, or delete one"));
        return ResponseEntity.accepted()
                .location(URI.create("/v1/simulations/" + view.id()))
                .body(view);
    }

    @Operation(summary = "Read a comparison's progress or results")
    @GetMapping("/{id}")
    BackgroundSimulations.View getSimulation(@PathVariable String id) {
        return simulations.find(id).orElseThrow(() -> unknown(id));
    }

    @Operation(summary = "Cancel a comparison, or forget its results")
    @DeleteMapping("/{id}")
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void deleteSimulation(@PathVariable String id) {
        if (!simulations.remove(id)) {
            throw unknown(id);
        }
    }

    private static ApiException unknown(String id) {
        return new ApiException(
                HttpStatus.NOT_FOUND,
                "There is no simulation " + MessageText.quote(id) + "; the last " + Limits.KEPT_SIMULATIONS
                        + " are kept, until a restart",
                "Start it again");
    }
}
