package io.usher.api;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.Hidden;
import io.usher.catalog.CatalogException;
import io.usher.document.MalformedDocumentException;
import io.usher.live.job.Refusal;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import io.usher.policy.NoServerException;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.webmvc.error.ErrorController;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.ErrorResponse;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.method.annotation.MethodArgumentTypeMismatchException;

/** Answers every failure with a problem detail. */
@Hidden
@RestController
@RestControllerAdvice
class ProblemHandler implements ErrorController {
    private static final Logger LOG = LoggerFactory.getLogger(ProblemHandler.class);
    private static final String SEE_ROUTES = "See /swagger-ui.html for the routes and what they take";

    @ExceptionHandler
    ResponseEntity<Problem> invalid(InvalidInputException fault, HttpServletRequest request) {
        return reply(HttpStatus.UNPROCESSABLE_CONTENT, fault, request);
    }

    @ExceptionHandler
    ResponseEntity<Problem> malformed(MalformedDocumentException failure, HttpServletRequest request) {
        return reply(
                failure.tooLarge() ? HttpStatus.CONTENT_TOO_LARGE : HttpStatus.BAD_REQUEST, failure.fault(), request);
    }

    @ExceptionHandler
    ResponseEntity<Problem> refused(CatalogException refusal, HttpServletRequest request) {
        HttpStatus status = switch (refusal.kind()) {
            case NOT_FOUND -> HttpStatus.NOT_FOUND;
            case CONFLICT -> HttpStatus.CONFLICT;
            case STALE -> HttpStatus.PRECONDITION_FAILED;
            case NOT_READY -> HttpStatus.SERVICE_UNAVAILABLE;
            case STORAGE -> HttpStatus.INSUFFICIENT_STORAGE;
        };
        return reply(status, refusal.reason(), refusal.fix(), request);
    }

    @ExceptionHandler
    ResponseEntity<Problem> refused(ApiException refusal, HttpServletRequest request) {
        return reply(refusal.status, requireNonNull(refusal.getMessage()), refusal.fix, request);
    }

    @ExceptionHandler(NoServerException.class)
    ResponseEntity<Problem> noServer(HttpServletRequest request) {
        return reply(HttpStatus.SERVICE_UNAVAILABLE, noServer(), request);
    }

    private static InvalidInputException noServer() {
        return new InvalidInputException(
                "",
                "No server is both available and eligible for this job",
                "Make a server available, or widen the job's eligible");
    }

    /** A held job gets no server only if it is refused, if none is left for it, or if it has ceased to be valid. */
    static Problem ofHeldJob(Throwable failure, String path) {
        if (failure instanceof Refusal refusal) {
            return problem(
                    HttpStatus.SERVICE_UNAVAILABLE,
                    new InvalidInputException("", refusal.sentence(), "Ask again in " + refusal.retryAfter + " s"),
                    path,
                    DecisionReply.actions(refusal.priced));
        }
        return failure instanceof InvalidInputException fault
                ? problem(HttpStatus.UNPROCESSABLE_CONTENT, fault, path, null)
                : problem(HttpStatus.SERVICE_UNAVAILABLE, noServer(), path, null);
    }

    @ExceptionHandler
    ResponseEntity<Problem> mistyped(MethodArgumentTypeMismatchException mismatch, HttpServletRequest request) {
        String given = MessageText.quote(String.valueOf(mismatch.getValue()));
        return reply(
                HttpStatus.BAD_REQUEST,
                new InvalidInputException(mismatch.getName(), given + " does not fit here", "Give a number"),
                request);
    }

    @ExceptionHandler(IOException.class)
    ResponseEntity<Problem> cutShort(HttpServletRequest request) {
        return reply(
                HttpStatus.BAD_REQUEST, "The request's body could not be read to its end", "Send it again", request);
    }

    @ExceptionHandler
    ResponseEntity<Problem> other(Exception failure, HttpServletRequest request) {
        if (failure instanceof ErrorResponse known) {
            HttpStatus status = HttpStatus.valueOf(known.getStatusCode().value());
            String reason = status == HttpStatus.NOT_FOUND
                    ? "There is no such route"
                    : requireNonNullElse(known.getBody().getDetail(), status.getReasonPhrase())
                            .replaceFirst("\\.$", "");
            ResponseEntity<Problem> reply = reply(status, reason, SEE_ROUTES, request);
            return ResponseEntity.status(status)
                    .headers(known.getHeaders())
                    .headers(reply.getHeaders())
                    .body(reply.getBody());
        }
        LOG.error("{} {} failed", request.getMethod(), MessageText.printable(request.getRequestURI()), failure);
        return reply(
                HttpStatus.INTERNAL_SERVER_ERROR, "Usher failed on this request", "See the service's log", request);
    }

    /** Failures that the servlet container finds before Spring does. */
    @RequestMapping("/error")
    ResponseEntity<Problem> container(HttpServletRequest request) {
        HttpStatus status = request.getAttribute(RequestDispatcher.ERROR_STATUS_CODE) instanceof Integer code
                ? HttpStatus.valueOf(code)
                : HttpStatus.NOT_FOUND;
        return reply(status, status.getReasonPhrase(), SEE_ROUTES, request);
    }

    private static ResponseEntity<Problem> reply(
            HttpStatus status, String reason, String fix, HttpServletRequest request) {
        return reply(status, new InvalidInputException("", reason, fix), request);
    }

    private static ResponseEntity<Problem> reply(
            HttpStatus status, InvalidInputException fault, HttpServletRequest request) {
        return ResponseEntity.status(status)
                .headers(headers -> {
                    if (status == HttpStatus.UNAUTHORIZED) {
                        headers.set(HttpHeaders.WWW_AUTHENTICATE, "Bearer");
                    }
                })
                .contentType(MediaType.APPLICATION_PROBLEM_JSON)
                .body(problem(status, fault, request.getRequestURI(), null));
    }

    private static Problem problem(
            HttpStatus status, InvalidInputException fault, String path, @Nullable List<DecisionReply.Action> actions) {
        return new Problem(
                "about:blank",
                status.getReasonPhrase(),
                status.value(),
                requireNonNull(fault.getMessage()),
                path,
                fault.field().isEmpty() ? null : fault.field(),
                fault.line() == 0 ? null : fault.line(),
                fault.reason(),
                fault.fix(),
                actions);
    }
}
