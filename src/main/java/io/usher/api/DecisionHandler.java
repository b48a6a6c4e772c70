package io.usher.api;

import io.usher.catalog.Catalog;
import io.usher.catalog.ServingSystem;
import io.usher.model.request.DecisionRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** Answers a request for a stateless decision, whether it comes through the valve or the controller. */
record DecisionHandler(Catalog catalog) {
    /** If it throws a {@link RuntimeException}, nothing has been written. */
    void handle(String name, HttpServletRequest request, HttpServletResponse response) throws IOException {
        ServingSystem system = catalog.serving(name);
        HttpBodies.write(
                DecisionReply.of(system, system.decide(HttpBodies.read(request, DecisionRequest.class))), response);
    }
}
