package io.usher.model.state;

import io.usher.model.system.SystemDefinition;
import java.util.Collections;
import java.util.List;

/**
 * What a policy must be told.
 *
 * @param size whether it needs the new job's size
 * @param queues what it needs of each server's queue
 */
public record RequiredState(boolean size, List<QueueDetail> queues) {
    public static RequiredState ofEach(SystemDefinition system, boolean size, QueueDetail detail) {
        return new RequiredState(size, Collections.nCopies(system.servers().size(), detail));
    }

    /** Whether it must know the size of any job, new or present. */
    public boolean anySize() {
        return size || queues.contains(QueueDetail.BACKLOG) || queues.contains(QueueDetail.JOBS);
    }
}
