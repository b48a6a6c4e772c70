package io.usher.policy.fpi;

import io.usher.model.state.Job;
import io.usher.model.state.QueueState;
import io.usher.policy.IndexSort;
import io.usher.value.DelayCostAccumulator;
import io.usher.value.QueueValue;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Assigns the places in a rotation to FCFS servers of two kinds, such as fast and slow ones, in O(m²) for m servers.
 *
 * <p>Within a kind, the smaller backlog takes the earlier place. So an assignment is a merge of two sorted lists, and
 * is given by the number of servers of each kind before each place. The total value is a discretely convex function of
 * those numbers (Murota, "Discrete Convex Analysis", 2003). That has two uses. A merge that no change of at most 1 in
 * each number improves is the best. And a new job lowers each number of its own kind by at most 1.
 */
final class TwoKindRoleAssigner implements RoleAssigner {
    private static final double IMPOSSIBLE = Double.POSITIVE_INFINITY;

    /** An improvement of less than this share of the total is rounding. */
    private static final double ROUNDING = 1e-15;

    private final int size;
    private final int[] servers;
    private final Kind[] kinds;
    private final int[] kindOf;
    private final int[] placeInKind;

    /** The value of the server that has each place. */
    private final double[] current;

    /**
     * For the search: by place and shift, whether the best way there ended with a server of the kind that is searched
     * for.
     */
    private final boolean[] ownCameLast;

    private final int[] changed;

    private static final class Kind {
        final int[] members;
        final QueueValue[] roles;
        final IndexSort ranking;
        final double[] backlogs;

        /** By place: the servers of this kind that come before it. It starts from the last decision's. */
        final int[] before;

        /** By place: the values there of the next server of this kind, and of its two neighbours in rank. */
        final double[] values;

        /**
         * By rank: the last service time that was priced, and its rise in value. Servers with equal backlogs share it.
         */
        final double[] pricedTimes;

        final double[] rises;

        Kind(int[] members, List<QueueValue> roles) {
            this.members = members;
            this.roles = roles.toArray(QueueValue[]::new);
            ranking = new IndexSort(members.length);
            backlogs = new double[members.length];
            before = new int[roles.size() + 1];
            values = new double[3 * roles.size()];
            pricedTimes = new double[members.length];
            rises = new double[members.length];
        }

        double value(int place, int shift) {
            return values[3 * place + shift + 1];
        }

        void tabulate() {
            for (int place = 0; place < roles.length; place++) {
                for (int shift = -1; shift <= 1; shift++) {
                    int rank = before[place] + shift;
                    values[3 * place + shift + 1] = rank < 0 || rank >= members.length
                            ? IMPOSSIBLE
                            : roles[place].atBacklog(ranking.value(rank));
                }
            }
        }

        int takes(int place) {
            return before[place + 1] - before[place];
        }
    }

    TwoKindRoleAssigner(RoleAssignmentProblem problem) {
        size = problem.servers().size();
        servers = problem.servers().stream().mapToInt(server -> server).toArray();
        kindOf = problem.values().stream()
                .mapToInt(roles -> roles.equals(problem.values().get(0)) ? 0 : 1)
                .toArray();
        placeInKind = new int[size];
        kinds = new Kind[2];
        for (int kind = 0; kind < 2; kind++) {
            int wanted = kind;
            int[] members = IntStream.range(0, size)
                    .filter(member -> kindOf[member] == wanted)
                    .toArray();
            IntStream.range(0, members.length).forEach(i -> placeInKind[members[i]] = i);
            kinds[kind] = new Kind(members, problem.values().get(members[0]));
        }
        for (int place = 0; place <= size; place++) {
            setBefore(place, place * kinds[0].members.length / size);
        }
        current = new double[size];
        ownCameLast = new boolean[3 * (size + 1)];
        changed = new int[size + 1];
    }

    private void setBefore(int place, int ofFirstKind) {
        kinds[0].before[place] = ofFirstKind;
        kinds[1].before[place] = place - ofFirstKind;
    }

    @Override
    public void solve(List<QueueState> queues, DelayCostAccumulator value) {
        for (Kind kind : kinds) {
            Arrays.setAll(
                    kind.backlogs, i -> queues.get(servers[kind.members[i]]).backlog());
            kind.ranking.sort(kind.backlogs);
            Arrays.fill(kind.pricedTimes, Double.NaN);
        }
        boolean improved = true;
        while (improved) {
            kinds[0].tabulate();
            kinds[1].tabulate();
            Arrays.setAll(current, place -> kinds[1 - kinds[0].takes(place)].value(place, 0));
            double scale = Arrays.stream(current).map(Math::abs).sum();
            improved = search(kinds[0], kinds[1], size, size, 0, 1) < -ROUNDING * scale;
            if (improved) {
                trace(kinds[0]);
                for (int place = 0; place <= size; place++) {
                    setBefore(place, changed[place]);
                }
            }
        }
        value.clear().future = Arrays.stream(current).sum();
    }

    /**
     * The least change in value over the merges in which the number of this kind before each place is shifted by -1 up
     * to {@code mostShift}. The server of rank {@code from} has the new backlog and the rank {@code to}, and those
     * between move up.
     */
    private double search(Kind own, Kind other, int from, int to, double backlog, int mostShift) {
        double behind = IMPOSSIBLE;
        double level = 0;
        double ahead = IMPOSSIBLE;
        for (int place = 0; place < size; place++) {
            double fromBehind = behind + ownValue(own, place, -1, from, to, backlog);
            double fromLevel = level + ownValue(own, place, 0, from, to, backlog);
            double fromAhead = mostShift > 0 ? ahead + own.value(place, 1) : IMPOSSIBLE;
            double otherBehind = behind + other.value(place, 1);
            double otherLevel = level + other.value(place, 0);
            double otherAhead = ahead + other.value(place, -1);
            boolean took = own.takes(place) == 1;
            behind = better(place, -1, took ? fromBehind : IMPOSSIBLE, took ? otherLevel : otherBehind);
            level = better(place, 0, took ? fromLevel : fromBehind, took ? otherAhead : otherLevel);
            ahead = mostShift > 0
                    ? better(place, 1, took ? fromAhead : fromLevel, took ? IMPOSSIBLE : otherAhead)
                    : IMPOSSIBLE;
        }
        return level;
    }

    private static double ownValue(Kind own, int place, int shift, int from, int to, double backlog) {
        int rank = own.before[place] + shift;
        return rank == to
                ? own.roles[place].atBacklog(backlog)
                : own.value(place, rank >= from && rank < to ? shift + 1 : shift);
    }

    private double better(int place, int shift, double byOwn, double byOther) {
        ownCameLast[3 * (place + 1) + shift + 1] = byOwn < byOther;
        return (byOwn < byOther ? byOwn : byOther) - current[place];
    }

    /** Writes the numbers of the merge that the last search found. */
    private void trace(Kind own) {
        changed[size] = own.members.length;
        for (int place = size; place > 0; place--) {
            changed[place - 1] =
                    changed[place] - (ownCameLast[3 * place + changed[place] - own.before[place] + 1] ? 1 : 0);
        }
    }

    @Override
    public void admit(Job job, List<QueueState> queues, int member, DelayCostAccumulator rise) {
        Kind own = kinds[kindOf[member]];
        int index = placeInKind[member];
        // Equal backlogs all count as the last of them, so that they get exactly equal costs.
        int from = own.ranking.lastUpTo(own.backlogs[index], own.ranking.rank(index));
        double time = job.serviceTime(servers[member]);
        if (own.pricedTimes[from] != time) {
            own.pricedTimes[from] = time;
            own.rises[from] = searchWith(member, from, time);
        }
        rise.clear().own = own.roles[0].ownCost(queues.get(servers[member]), job, servers[member]);
        rise.future = own.rises[from];
    }

    private double searchWith(int member, int from, double time) {
        Kind own = kinds[kindOf[member]];
        double backlog = own.backlogs[placeInKind[member]] + time;
        return search(own, kinds[1 - kindOf[member]], from, own.ranking.lastUpTo(backlog, from), backlog, 0);
    }

    @Override
    public int[] roles() {
        return roles(0, kinds[0].before, size, size);
    }

    @Override
    public int[] rolesWith(Job job, List<QueueState> queues, int member) {
        Kind own = kinds[kindOf[member]];
        int from = own.ranking.rank(placeInKind[member]);
        double time = job.serviceTime(servers[member]);
        searchWith(member, from, time);
        trace(own);
        return roles(
                kindOf[member], changed, from, own.ranking.lastUpTo(own.backlogs[placeInKind[member]] + time, from));
    }

    private int[] roles(int kind, int[] before, int from, int to) {
        int[] roles = new int[size];
        for (int place = 0; place < size; place++) {
            boolean own = before[place + 1] > before[place];
            Kind taker = kinds[own ? kind : 1 - kind];
            int rank = own ? before[place] : place - before[place];
            int former = !own || rank < from || rank > to ? rank : rank == to ? from : rank + 1;
            roles[taker.members[taker.ranking.member(former)]] = place;
        }
        return roles;
    }
}
