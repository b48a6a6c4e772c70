package io.usher.model;

import java.util.Collections;
import java.util.List;

/**
 * What a policy must be told.
 *
 * @param size whether it needs the new job's size
 * @param queues what it needs of each server's queue
 */
public record Needs(boolean size, List<Detail> queues) {
    public static Needs ofEach(SystemDefinition system, boolean size, Detail detail) {
        return new Needs(size, Collections.nCopies(system.servers().size(), detail));
    }
}
