package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BudgetTest {
    private static final long SECOND = 1_000_000_000;

    private final Budget budget = new Budget(1000, 1000);
    private final List<Kept> all = new ArrayList<>();
    private final List<String> closed = new ArrayList<>();

    private final class Kept implements Budget.Keeper {
        private final String name;
        private final boolean clientStalls;
        private final double seconds;
        private long bytes;

        Kept(String name, long bytes, boolean clientStalls, double seconds) {
            this.name = name;
            this.bytes = bytes;
            this.clientStalls = clientStalls;
            this.seconds = seconds;
        }

        @Override
        public long charged() {
            return bytes;
        }

        @Override
        public boolean clientStalls() {
            return clientStalls;
        }

        @Override
        public String route() {
            return name;
        }

        @Override
        public long progressedAt() {
            return (long) (-seconds * SECOND);
        }

        @Override
        public void evict() {
            budget.charge(-bytes);
            bytes = 0;
            closed.add(name);
        }
    }

    private void keep(String name, long bytes, boolean clientStalls, double seconds) {
        all.add(new Kept(name, bytes, clientStalls, seconds));
        budget.charge(bytes);
    }

    @Test
    void ofClientsThatStallTheLargestAndTheOldestGoBeforeAnyThatWaitsForAServer() {
        keep("long request", 300, false, 100);
        keep("new", 655, true, 0.001);
        keep("large", 60, true, 1);
        keep("old", 10, true, 5);
        keep("ordinary", 10, true, 1);
        budget.makeRoom(all, 0);
        assertThat(closed).containsExactly("large", "old");
    }

    @Test
    void whereRequestsPileUpAtAServerANewClientDoesNotPayForThem() {
        keep("hung", 500, false, 10);
        keep("at work", 500, false, 0.1);
        keep("new", 10, true, 0.5);
        budget.makeRoom(all, 0);
        assertThat(closed).containsExactly("hung");
    }
}
