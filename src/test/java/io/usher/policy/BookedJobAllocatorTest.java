package io.usher.policy;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.model.request.DecisionInput;
import io.usher.model.request.DecisionRequest;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.state.PlainJob;
import io.usher.testing.TestSystem;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BookedJobAllocatorTest {
    /** The cost of every way to give out up to this many jobs, by adding up single admissions. */
    private static double bruteForce(
            TestSystem farm, int[] counts, int server, int left, double transfer, double rejection) {
        if (server == counts.length) {
            return left == 0 ? 0 : left * rejection;
        }
        double least = Double.POSITIVE_INFINITY;
        double cost = 0;
        for (int jobs = 0; jobs <= left; jobs++) {
            least = Math.min(least, cost + bruteForce(farm, counts, server + 1, left - jobs, transfer, rejection));
            int[] grown = counts.clone();
            grown[server] += jobs;
            cost += TestSystem.costs(farm.decide(1, TestSystem.counts(grown)))[server] + (jobs > 0 ? transfer : 0);
        }
        return least;
    }

    @Property(tries = 40, seed = "16")
    void findsTheCheapestSpreadOfAnyCosts(
            @ForAll @IntRange(min = 1, max = 5) int servers, @ForAll boolean rejects, @ForAll long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        int transfer = random.nextInt(4);
        int rejection = random.nextInt(12);
        TestSystem farm = TestSystem.of(
                """
                observe: counts
                arrivals: {type: booked, interval: 1.5}
                jobSize: 1
                servers: %s
                cost: {delay: none, transferPenalty: %d, rejectionPenalty: %s}
                policy: {type: fpi, basis: {type: round-robin}}
                """,
                TestSystem.servers(
                        servers,
                        "fee: 1, admissionCosts: "
                                + random.ints(6, 0, 9).boxed().toList()),
                transfer,
                rejects ? rejection : null);
        int[] counts = random.ints(servers, 0, 5).toArray();
        BookedJobAllocator.Spread spread =
                farm.policy().rescheduler().spread(new PlainJob(1, 1, 0), TestSystem.counts(counts));
        assertClose(
                spread.cost(),
                bruteForce(farm, counts, 0, servers, transfer, rejects ? rejection : Double.POSITIVE_INFINITY),
                1e-10,
                1e-10);

        int[] taken = IntStream.range(0, servers)
                .map(server -> spread.rejected().contains(server) ? 0 : 1)
                .toArray();
        spread.transfers().forEach(move -> {
            taken[move.from()]--;
            taken[move.to()]++;
        });
        assertThat(Arrays.stream(taken).boxed()).containsExactlyElementsOf(spread.assignments());
    }

    @Test
    void movesNobodyForNothingAndEmptiesAServerThatIsOut() {
        TestSystem farm = TestSystem.of(
                "observe: counts\narrivals: {type: booked, interval: 2}\njobSize: 1\nservers: %s\ncost: {delay: none}\npolicy: {type: fpi, basis: {type: round-robin}}",
                TestSystem.servers(3, ""));
        assertThat(farm.policy()
                        .rescheduler()
                        .spread(new PlainJob(1, 1, 0), TestSystem.counts(9, 0, 0))
                        .transfers())
                .isEmpty();
        DecisionInput out = new DecisionRequestReader(
                        farm.system(), farm.policy().needs())
                .read(TestSystem.read(
                        "servers: [{id: s0, count: 0}, {id: s1, available: false}, {id: s2, count: 0}]",
                        DecisionRequest.class));
        assertThat(farm.policy().rescheduler().spread(out.job(), out.queues()).transfers())
                .extracting(BookedJobAllocator.Transfer::from)
                .containsExactly(1);
    }
}
