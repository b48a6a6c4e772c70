package io.usher.document;

import io.usher.model.validation.InvalidInputException;

/** Bytes that are not a JSON or YAML document at all, or more of them than Usher takes. */
public final class MalformedDocumentException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final InvalidInputException fault;
    private final boolean tooLarge;

    MalformedDocumentException(InvalidInputException fault, boolean tooLarge) {
        super(fault.getMessage(), fault);
        this.fault = fault;
        this.tooLarge = tooLarge;
    }

    MalformedDocumentException(String reason, String fix, int line) {
        this(new InvalidInputException("", reason, fix).atLine(line), false);
    }

    static MalformedDocumentException empty() {
        return new MalformedDocumentException("the document is empty", "Give a JSON or YAML object", 0);
    }

    public InvalidInputException fault() {
        return fault;
    }

    public boolean tooLarge() {
        return tooLarge;
    }
}
