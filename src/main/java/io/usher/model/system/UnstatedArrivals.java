package io.usher.model.system;

/** Keeps the stand-in for traffic that is yet to be learned out of documents. */
final class UnstatedArrivals {
    @Override
    @SuppressWarnings({"ReferenceEquality", "EqualsBrokenForNull"}) // Jackson leaves out what its filter equals.
    public boolean equals(Object value) {
        return value == SystemDefinition.UNKNOWN_ARRIVALS;
    }

    @Override
    public int hashCode() {
        return 0;
    }
}
