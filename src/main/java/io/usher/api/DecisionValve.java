package io.usher.api;

import static java.util.Objects.requireNonNullElse;

import io.usher.catalog.Catalog;
import io.usher.catalog.ServingSystem;
import io.usher.model.request.DecisionRequest;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletException;
import java.io.IOException;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** Answers an ordinary request for a decision ahead of Spring MVC, which costs more than the decision does. Any that it cannot answer goes on to the controller, and gets its error there. */
public final class DecisionValve extends ValveBase {
    private static final String PREFIX = "/v1/systems/";
    private static final String SUFFIX = "/decisions";

    private final Catalog catalog;
    private final AccessControl access;

    public DecisionValve(Catalog catalog, AccessControl access) {
        super(true);
        this.catalog = catalog;
        this.access = access;
    }

    @Override
    public void invoke(Request request, Response response) throws IOException, ServletException {
        String path = requireNonNullElse(request.getRequestURI(), "");
        if (!path.startsWith(PREFIX)
                || !path.endsWith(SUFFIX)
                || path.length() <= PREFIX.length() + SUFFIX.length()
                || !request.getMethod().equals("POST")
                || request.getHeader(HttpHeaders.EXPECT) != null
                || request.getWrapper() == null) {
            getNext().invoke(request, response);
            return;
        }
        // A graceful shutdown waits only for requests that have taken a servlet.
        Servlet servlet = request.getWrapper().allocate();
        try {
            DecisionReply reply = decide(path.substring(PREFIX.length(), path.length() - SUFFIX.length()), request);
            if (reply == null) {
                getNext().invoke(request, response);
            } else {
                HttpBodies.write(reply, response);
            }
        } finally {
            request.getWrapper().deallocate(servlet);
        }
    }

    private @Nullable DecisionReply decide(String name, Request request) throws IOException {
        try {
            access.check(request, false, false);
            ServingSystem system = catalog.serving(name);
            byte[] body = Bulkhead.smallBody(request);
            return body == null
                    ? null
                    : DecisionReply.of(system, system.decide(HttpBodies.read(body, request, DecisionRequest.class)));
        } catch (RuntimeException refused) {
            return null;
        }
    }
}
