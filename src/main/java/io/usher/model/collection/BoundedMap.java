package io.usher.model.collection;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A map that makes room by dropping the entry that was read or written longest ago. Unlike a cache it always drops the
 * same one, so a simulation can be repeated. It serves one thread at a time.
 */
public final class BoundedMap<K, V> extends LinkedHashMap<K, V> {
    private static final long serialVersionUID = 1;

    private final int capacity;
    private final transient Consumer<V> dropped;

    public BoundedMap(int capacity) {
        this(capacity, value -> {});
    }

    /** @param dropped hears of each value that is dropped to make room */
    public BoundedMap(int capacity, Consumer<V> dropped) {
        super(16, 0.75f, true);
        this.capacity = capacity;
        this.dropped = dropped;
    }

    @Override
    protected boolean removeEldestEntry(Map.Entry<K, V> eldest) {
        if (size() > capacity) {
            dropped.accept(eldest.getValue());
        }
        return size() > capacity;
    }
}
