package io.usher.api;

import io.swagger.v3.oas.models.Operation;
import io.swagger.v3.oas.models.PathItem;
import io.swagger.v3.oas.models.headers.Header;
import io.swagger.v3.oas.models.media.StringSchema;
import io.swagger.v3.oas.models.parameters.HeaderParameter;
import io.swagger.v3.oas.models.parameters.Parameter;
import io.swagger.v3.oas.models.parameters.PathParameter;
import io.swagger.v3.oas.models.responses.ApiResponse;
import io.swagger.v3.oas.models.responses.ApiResponses;

/** Describes pick, which is served ahead of Spring MVC and so has no controller to describe it. */
final class PickOpenApiDescription {
    static final String PATH = "/v1/systems/{name}/pick";

    private PickOpenApiDescription() {}

    static PathItem path() {
        ApiResponse reply = new ApiResponse().description("A server or, to abstain, a reason. There is no body.");
        reply.addHeaderObject("X-Usher-Server", text("The id of the server."))
                .addHeaderObject("X-Usher-Address", text("Its address, if it has one."))
                .addHeaderObject("X-Usher-Id", text("The job's id, if Usher made it up."))
                .addHeaderObject("X-Usher-Reason", text("Why Usher abstains."));
        ApiResponse held = new ApiResponse()
                .description("Only with X-Usher-Wait: later. The job must wait, so ask again with now.");
        ApiResponse refused = new ApiResponse()
                .description("Only with X-Usher-Wait: now, on a system with hold.patience. The job is refused.")
                .addHeaderObject("Retry-After", text("The seconds after which its client may ask again."))
                .addHeaderObject("X-Usher-Reason", text("Why it is refused."));
        return new PathItem()
                .get(new Operation()
                        .addTagsItem("Tracking")
                        .operationId("pick")
                        .summary("Choose and reserve a server, for a proxy")
                        .description(
                                "It takes any method, and any path below this one, which then names the class. It answers 200, except to a caller that says that it can wait.")
                        .addParametersItem(new PathParameter()
                                .name("name")
                                .example(SwaggerExamples.SYSTEM)
                                .schema(new StringSchema()))
                        .addParametersItem(header("X-Request-Id", "Names the job in its completion."))
                        .addParametersItem(
                                header("X-Job-Size", "Its time on a server of speed 1. With learn, any hint."))
                        .addParametersItem(header("X-Job-Class", "A class or, with learn, any name or path."))
                        .addParametersItem(header("X-Job-Method", "The HTTP method, if the class is a path."))
                        .addParametersItem(header("X-Holding-Cost", "Cost per second of its delay."))
                        .addParametersItem(header("X-Job-Priority", "Lower goes first."))
                        .addParametersItem(header("X-Job-Deadline", "Its own patience, on a system that has one."))
                        .addParametersItem(header("X-Job-Client", "Whose job it is. Of a list, the last entry counts."))
                        .addParametersItem(
                                header(
                                        "X-Job-Forwarded-For",
                                        "An X-Forwarded-For that is passed on, or - for none. It names the client only while every request has one."))
                        .addParametersItem(header("X-Lease", "Seconds until it is forgotten."))
                        .addParametersItem(
                                header(
                                        "X-Usher-Wait",
                                        "On a system that holds: now waits for a free worker, and later gets 401 if there is none."))
                        .responses(new ApiResponses()
                                .addApiResponse("200", reply)
                                .addApiResponse("401", held)
                                .addApiResponse("503", refused)));
    }

    private static Header text(String description) {
        return new Header().description(description).schema(new StringSchema());
    }

    private static Parameter header(String name, String description) {
        return new HeaderParameter().name(name).description(description).schema(new StringSchema());
    }
}
