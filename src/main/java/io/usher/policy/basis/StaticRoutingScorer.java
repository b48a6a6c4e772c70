package io.usher.policy.basis;

import io.usher.model.state.Job;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueState;
import io.usher.policy.Scorer;
import io.usher.value.stream.SizeBoundary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Follows a basis as it is. The {@link RoutingTree} ranks the servers for each job, and a server's cost is its rank,
 * from 0. The first is the basis's own choice, and the others are fallbacks.
 */
public final class StaticRoutingScorer implements Scorer {
    private final RoutingTree tree;
    private final RandomGenerator random;
    private final IdentityHashMap<RoundRobinNode, Cursor> cursors = new IdentityHashMap<>();

    /** For each server, the rotation that ranked it and the slot that it has there. */
    private final @Nullable Cursor[] rankedBy;

    private final int[] slots;
    private double[] places = {};
    private int length;
    private Job job = new PlainJob(0, 0, 0);

    /** Settles on which side of a boundary the job falls, if it has exactly the boundary's size. */
    private double draw;

    private static final class Cursor {
        private final List<Integer> sequence;
        private int slot;

        Cursor(RoundRobinNode rotation) {
            sequence = rotation.sequence();
        }
    }

    public StaticRoutingScorer(RoutingTree tree, int servers, RandomGenerator random) {
        this.tree = tree;
        this.random = random;
        this.rankedBy = new Cursor[servers];
        this.slots = new int[servers];
    }

    @Override
    public void score(Job next, List<QueueState> queues, double[] costs) {
        job = next;
        draw = random.nextDouble();
        places = costs;
        length = 0;
        Arrays.fill(places, places.length);
        Arrays.fill(rankedBy, null);
        tree.rank(this);
    }

    @Override
    public List<Integer> sequence(int server) {
        Cursor cursor = rankedBy[server];
        if (cursor == null) {
            return List.of();
        }
        List<Integer> sequence = new ArrayList<>(cursor.sequence);
        Collections.rotate(sequence, -slots[server] - 1);
        return sequence;
    }

    @Override
    public void chosen(int server) {
        Cursor cursor = rankedBy[server];
        if (cursor != null) {
            cursor.slot = slots[server] + 1;
        }
    }

    Job job() {
        return job;
    }

    RandomGenerator random() {
        return random;
    }

    boolean below(SizeBoundary boundary) {
        return draw < boundary.below(job.size());
    }

    /** Puts a server last in the ranking, unless it is there already. */
    boolean add(int server) {
        boolean absent = places[server] == places.length;
        if (absent) {
            places[server] = length++;
        }
        return absent;
    }

    void addTurns(RoundRobinNode rotation) {
        Cursor cursor = cursors.computeIfAbsent(rotation, Cursor::new);
        int period = cursor.sequence.size();
        for (int ahead = 0; ahead < period && length < places.length; ahead++) {
            int slot = (cursor.slot + ahead) % period;
            int server = cursor.sequence.get(slot);
            if (add(server)) {
                rankedBy[server] = cursor;
                slots[server] = slot;
            }
        }
    }
}
