package io.usher.policy.basis;

import io.usher.model.Job;
import io.usher.model.PlainJob;
import io.usher.model.QueueState;
import io.usher.policy.Scorer;
import io.usher.value.stream.Cut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Follows a route as it is. A server's score is its place in line for the job, from 0. */
public final class Line implements Scorer {
    private final Route route;
    private final RandomGenerator random;
    private final IdentityHashMap<InTurn, Cursor> cursors = new IdentityHashMap<>();

    /** For each server, the rotation that put it in line and the slot that it has there. */
    private final @Nullable Cursor[] offeredBy;

    private final int[] slots;
    private double[] places = {};
    private int length;
    private Job job = new PlainJob(0, 0, 0);

    /** Settles on which side of a cut the job falls, if it has exactly the cut's size. */
    private double draw;

    private static final class Cursor {
        private final List<Integer> sequence;
        private int slot;

        Cursor(InTurn rotation) {
            sequence = rotation.sequence();
        }
    }

    public Line(Route route, int servers, RandomGenerator random) {
        this.route = route;
        this.random = random;
        this.offeredBy = new Cursor[servers];
        this.slots = new int[servers];
    }

    @Override
    public void score(Job next, List<QueueState> queues, double[] costs) {
        job = next;
        draw = random.nextDouble();
        places = costs;
        length = 0;
        Arrays.fill(places, places.length);
        Arrays.fill(offeredBy, null);
        route.offer(this);
    }

    @Override
    public List<Integer> sequence(int server) {
        Cursor cursor = offeredBy[server];
        if (cursor == null) {
            return List.of();
        }
        List<Integer> sequence = new ArrayList<>(cursor.sequence);
        Collections.rotate(sequence, -slots[server] - 1);
        return sequence;
    }

    @Override
    public void chosen(int server) {
        Cursor cursor = offeredBy[server];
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

    boolean below(Cut cut) {
        return draw < cut.below(job.size());
    }

    /** Puts a server at the end of the line, unless it is in it already. */
    boolean add(int server) {
        boolean absent = places[server] == places.length;
        if (absent) {
            places[server] = length++;
        }
        return absent;
    }

    void addTurns(InTurn rotation) {
        Cursor cursor = cursors.computeIfAbsent(rotation, Cursor::new);
        int period = cursor.sequence.size();
        for (int ahead = 0; ahead < period && length < places.length; ahead++) {
            int slot = (cursor.slot + ahead) % period;
            int server = cursor.sequence.get(slot);
            if (add(server)) {
                offeredBy[server] = cursor;
                slots[server] = slot;
            }
        }
    }
}
