package io.usher.api;

import static java.util.Objects.requireNonNullElse;

import io.usher.catalog.Catalog;
import jakarta.servlet.Servlet;
import jakarta.servlet.ServletException;
import java.io.IOException;
import org.apache.catalina.connector.Request;
import org.apache.catalina.connector.Response;
import org.apache.catalina.valves.ValveBase;
import org.springframework.http.HttpHeaders;

/**
 * Answers an ordinary request for a decision ahead of Spring MVC, which costs more than the decision does. Any that it
 * cannot answer goes on to the controller, and gets its error there.
 */
public final class DecisionValve extends ValveBase {
    private static final String PREFIX = "/v1/systems/";
    private static final String SUFFIX = "/decisions";

    private final DecisionHandler handler;
    private final AccessControl access;

    public DecisionValve(Catalog catalog, AccessControl access) {
        super(true);
        handler = new DecisionHandler(catalog);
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
            if (!answered(path.substring(PREFIX.length(), path.length() - SUFFIX.length()), request, response)) {
                getNext().invoke(request, response);
            }
        } finally {
            request.getWrapper().deallocate(servlet);
        }
    }

    private boolean answered(String name, Request request, Response response) throws IOException {
        try {
            access.check(request, false);
            if (!Bulkhead.keepSmallBody(request)) {
                return false;
            }
            handler.handle(name, request, response);
            return true;
        } catch (RuntimeException refused) {
            return false;
        }
    }
}
