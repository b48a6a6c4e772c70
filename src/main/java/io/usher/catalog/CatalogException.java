package io.usher.catalog;

/** A request that the catalog cannot meet as things stand. */
public final class CatalogException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public enum Kind {
        NOT_FOUND,
        CONFLICT,
        STALE,
        NOT_READY,
        STORAGE
    }

    private final Kind kind;
    private final String reason;
    private final String fix;

    CatalogException(Kind kind, String reason, String fix) {
        super(reason + ". " + fix + ".");
        this.kind = kind;
        this.reason = reason;
        this.fix = fix;
    }

    public Kind kind() {
        return kind;
    }

    public String reason() {
        return reason;
    }

    public String fix() {
        return fix;
    }
}
