package io.usher.policy;

/** No server is both available and eligible for the job. */
public final class NoServerException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    NoServerException() {
        super("No server is both available and eligible.", null, false, false);
    }
}
