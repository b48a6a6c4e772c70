package io.usher.value.table;

import io.usher.model.validation.Limits;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Gives one policy's build its tables, and charges them to the build's budget. It serves one thread. */
public final class BuildContext {
    private final TableStore store;
    private final BuildBudget budget;
    private final Progress progress;
    private final Map<TableSpec<?>, PrecomputedTable> tables = new HashMap<>();

    public BuildContext() {
        this(TableStore.unbounded());
    }

    public BuildContext(TableStore store) {
        this(store, new BuildBudget(Limits.BUILD_STEPS), new Progress());
    }

    private BuildContext(TableStore store, BuildBudget budget, Progress progress) {
        this.store = store;
        this.budget = budget;
        this.progress = progress;
    }

    public Progress progress() {
        return progress;
    }

    /** The table of this spec, computed only if neither this build nor the store has it. */
    @SuppressWarnings("unchecked") // A spec only ever maps to what it built.
    public <T extends PrecomputedTable> T table(TableSpec<T> spec) {
        PrecomputedTable table = tables.get(spec);
        if (table == null) {
            table = (spec.worthKeeping() ? store : TableStore.NONE).get(spec, () -> spec.build(this));
            budget.hold(table.bytes());
            tables.put(spec, table);
        }
        return (T) table;
    }

    /** The bytes of each table that this context holds. */
    public Map<TableSpec<?>, Long> tableBytes() {
        return tables.entrySet().stream()
                .collect(Collectors.toMap(
                        Map.Entry::getKey, table -> table.getValue().bytes()));
    }

    /** Refuses a table of this size before its memory is taken. */
    public void requireRoom(long bytes) {
        budget.requireRoom(bytes);
    }

    /** Counts arithmetic steps, and ends the build if it has taken too many or is no longer wanted. */
    public void spend(double steps) {
        progress.checkpoint();
        budget.spend(steps);
    }

    /** Runs a part of the build on at most this many steps, and then lets go of the tables that it took. */
    public <T> T withinAllowance(double steps, Supplier<T> part) {
        Set<TableSpec<?>> heldBefore = Set.copyOf(tables.keySet());
        try {
            return budget.withinAllowance(steps, part);
        } finally {
            tables.keySet().retainAll(heldBefore);
        }
    }

    /** A context for this fraction of the work, on any thread. Its own budget is as large as what is left here. */
    public BuildContext share(double fraction) {
        return share(fraction, budget.stepsLeft());
    }

    public BuildContext share(double fraction, double steps) {
        return new BuildContext(store, new BuildBudget(steps), progress.share(fraction));
    }
}
