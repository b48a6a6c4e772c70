package io.usher.model.validation;

import java.util.function.Supplier;

/** Input that Usher cannot use. It names the field, the cause and the fix. */
public final class InvalidInputException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final String field;
    private final String reason;
    private final String fix;
    private final int line;

    /** The field is a path such as {@code servers[1].speed}, or empty for the document as a whole. */
    public InvalidInputException(String field, String reason, String fix) {
        this(field, reason, fix, 0);
    }

    private InvalidInputException(String field, String reason, String fix, int line) {
        super((line > 0 ? "line " + line + ": " : "") + (field.isEmpty() ? "" : field + ": ") + reason + ". " + fix
                + ".");
        this.field = field;
        this.reason = reason;
        this.fix = fix;
        this.line = line;
    }

    /** The same fault, seen from the object that holds this one at {@code parent}. */
    public InvalidInputException under(String parent) {
        String separator = parent.isEmpty() || field.isEmpty() || field.startsWith("[") ? "" : ".";
        return new InvalidInputException(parent + separator + field, reason, fix, line);
    }

    /** Runs a step whose faults are named from within {@code parent}. */
    public static <T> T within(String parent, Supplier<T> step) {
        try {
            return step.get();
        } catch (InvalidInputException fault) {
            throw fault.under(parent);
        }
    }

    public InvalidInputException atLine(int number) {
        return new InvalidInputException(field, reason, fix, number);
    }

    public String field() {
        return field;
    }

    public String reason() {
        return reason;
    }

    public String fix() {
        return fix;
    }

    /** The line of the document, or 0 if unknown. */
    public int line() {
        return line;
    }
}
