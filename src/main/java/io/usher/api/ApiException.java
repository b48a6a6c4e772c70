package io.usher.api;

import org.springframework.http.HttpStatus;

/** A request that is turned down with a status of its own. */
public final class ApiException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final HttpStatus status;
    final String fix;

    ApiException(HttpStatus status, String reason, String fix) {
        super(reason, null, false, false);
        this.status = status;
        this.fix = fix;
    }
}
