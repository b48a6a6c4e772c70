package io.usher.live.job;

import com.fasterxml.jackson.annotation.JsonValue;
import io.usher.model.text.KebabCase;

/** The answer to a job that gets no server, since refusing it costs less than serving it. */
public final class Refusal extends RuntimeException {
    private static final long serialVersionUID = 1;

    public enum Reason {
        LATE("The job cannot finish before its client stops waiting"),
        OVERLOAD("The servers are overloaded, and the job would cost later ones more than its refusal does"),
        SHARE("The servers are overloaded, and the job's client is over its share"),
        FULL("The most jobs that may be held are held, and this one would go last");

        private final String sentence;

        Reason(String sentence) {
            this.sentence = sentence;
        }

        @JsonValue
        @Override
        public String toString() {
            return KebabCase.of(this);
        }
    }

    public final Reason reason;

    /** The whole seconds after which the client may ask again. */
    public final long retryAfter;

    /** Its decision has the refusal as its first action. */
    public final transient Placement priced;

    /** It has no stack trace, since it is no fault and may come thousands of times a second. */
    public Refusal(Reason reason, long retryAfter, Placement priced) {
        super(reason.sentence, null, false, false);
        this.reason = reason;
        this.retryAfter = retryAfter;
        this.priced = priced;
    }

    public String sentence() {
        return reason.sentence;
    }
}
