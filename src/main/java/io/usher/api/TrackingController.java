package io.usher.api;

import static java.util.Objects.requireNonNullElse;
import static org.springframework.http.HttpHeaders.CONTENT_TYPE;
import static org.springframework.http.HttpHeaders.RETRY_AFTER;

import io.swagger.v3.oas.annotations.Operation;
import io.swagger.v3.oas.annotations.Parameter;
import io.swagger.v3.oas.annotations.media.Content;
import io.swagger.v3.oas.annotations.media.ExampleObject;
import io.swagger.v3.oas.annotations.media.Schema;
import io.swagger.v3.oas.annotations.parameters.RequestBody;
import io.swagger.v3.oas.annotations.tags.Tag;
import io.usher.catalog.Catalog;
import io.usher.catalog.TrackedSystem;
import io.usher.document.DocumentFormat;
import io.usher.document.Documents;
import io.usher.live.LiveState;
import io.usher.live.activity.Activity;
import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.Placement;
import io.usher.live.job.Refusal;
import io.usher.live.job.TrackedJob;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;

/** Tracked decisions: Usher keeps the queues. */
@Tag(
        name = "Tracking",
        description =
                "Usher keeps the queues. The state belongs to one instance, unless several share it through Redis.")
@RestController
@RequestMapping("/v1/systems/{name}")
class TrackingController {
    private final Catalog catalog;

    @Schema(description = "An unmatched completion is a repeat, is late, or has come before its job. It does no harm.")
    record Receipt(int matched, int unmatched) {}

    record Drain(
            @Schema(requiredMode = Schema.RequiredMode.REQUIRED)
            String server,

            @Schema(description = "False puts it back.", defaultValue = "true") @Nullable
            Boolean drained) {
        Drain {
            Require.present("server", server);
        }
    }

    TrackingController(Catalog catalog) {
        this.catalog = catalog;
    }

    @Operation(
            summary = "Choose a server for a job, and reserve it",
            description =
                    "The same id again gets the same server, and renews the lease. With wait, on a system that holds, the reply comes when a worker is free. With hold.patience it may then be 503, with Retry-After and the actions.")
    @RequestBody(
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = TrackedJob.class),
                            examples = @ExampleObject(SwaggerExamples.JOB)))
    @PostMapping("/jobs")
    @Nullable
    DecisionReply placeJob(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name, HttpServletRequest request)
            throws IOException {
        TrackedSystem system = catalog.tracked(name);
        byte[] body = Bulkhead.body(request);
        TrackedJob job =
                body.length == 0 ? TrackedJob.of(null, null, null) : HttpBodies.read(body, request, TrackedJob.class);
        if (!Boolean.TRUE.equals(job.canWait()) || !DetachedReply.possible(request)) {
            return DecisionReply.of(system.place(job, Caller.API));
        }
        Optional<Placement> atOnce = system.placeIfFree(job, Caller.API);
        if (atOnce.isPresent()) {
            return DecisionReply.of(atOnce.get());
        }
        String path = request.getRequestURI();
        DetachedReply.send(
                request,
                system.placeWhenFree(job, Caller.API),
                placed ->
                        message(200, Map.of(CONTENT_TYPE, MediaType.APPLICATION_JSON_VALUE), DecisionReply.of(placed)),
                failure -> {
                    Problem problem = ProblemHandler.ofHeldJob(failure, path);
                    Map<String, String> headers =
                            new HashMap<>(Map.of(CONTENT_TYPE, MediaType.APPLICATION_PROBLEM_JSON_VALUE));
                    if (failure instanceof Refusal refusal) {
                        headers.put(RETRY_AFTER, String.valueOf(refusal.retryAfter));
                    }
                    return message(problem.status(), headers, problem);
                });
        return null;
    }

    private static DetachedReply.Message message(int status, Map<String, String> headers, Object body) {
        return new DetachedReply.Message(status, headers, Documents.write(body, DocumentFormat.JSON));
    }

    @Operation(summary = "Report the end of a job", description = "The body may also be a list of completions.")
    @RequestBody(
            required = true,
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = Completion.class),
                            examples = @ExampleObject(SwaggerExamples.COMPLETION)))
    @PostMapping("/completions")
    Receipt completeJobs(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name, HttpServletRequest request)
            throws IOException {
        TrackedSystem system = catalog.tracked(name);
        byte[] body = Bulkhead.body(request);
        List<Completion> completions = Documents.isList(body)
                ? List.of(HttpBodies.read(body, request, Completion[].class))
                : List.of(HttpBodies.read(body, request, Completion.class));
        if (!completions.isEmpty()) {
            Require.size("", completions.size(), Limits.COMPLETIONS);
        }
        int matched = 0;
        for (Completion completion : completions) {
            matched += system.complete(completion) ? 1 : 0;
        }
        return new Receipt(matched, completions.size() - matched);
    }

    @Operation(summary = "Read the tracked queues and the estimates")
    @GetMapping("/state")
    LiveState getState(@Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name) {
        return catalog.tracked(name).tracker().state();
    }

    @Operation(summary = "Read the last minutes: response times, routes and a sample of the decisions")
    @GetMapping("/activity")
    Activity getActivity(@Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name) {
        return catalog.tracked(name).tracker().activity();
    }

    @Operation(
            summary = "Give a server no new jobs, or put it back",
            description = "It survives a restart, and reaches every instance that shares a Redis.")
    @RequestBody(
            required = true,
            content =
                    @Content(
                            mediaType = MediaType.APPLICATION_JSON_VALUE,
                            schema = @Schema(implementation = Drain.class),
                            examples = @ExampleObject(SwaggerExamples.DRAIN)))
    @PostMapping("/drain")
    LiveState drainServer(
            @Parameter(example = SwaggerExamples.SYSTEM) @PathVariable String name, HttpServletRequest request)
            throws IOException {
        TrackedSystem system = catalog.tracked(name);
        Drain drain = HttpBodies.read(request, Drain.class);
        return system.drain(drain.server(), requireNonNullElse(drain.drained(), true));
    }
}
