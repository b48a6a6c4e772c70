package io.usher.live.estimate;

import static io.usher.testing.NumberAssertions.assertClose;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.live.ledger.SizeEstimate;
import io.usher.model.traffic.JobClassName;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The model of one class, the tree of classes, and the estimator that holds them. */
class SizeEstimatorsTest {
    private final Random random = new Random(1);
    private final ServiceTimeEstimator sizes = new ServiceTimeEstimator(1);
    private final SpeedEstimator server = new SpeedEstimator(1);

    private SizeEstimate estimate(String route) {
        return sizes.estimate(JobClassName.of(route), Double.NaN);
    }

    private void learn(String route, double work, int jobs) {
        for (int job = 0; job < jobs; job++) {
            sizes.learn(estimate(route), work * Math.exp(0.2 * random.nextGaussian() - 0.02), server, 1);
            sizes.publish(List.of(server));
        }
    }

    @Test
    void aModelFindsTheMeanAndTheSpreadOfLognormalSizes() {
        SizeModel model = SizeModel.EMPTY;
        for (int job = 0; job < 3000; job++) {
            model = model.plus(Double.NaN, 2 * Math.exp(0.5 * random.nextGaussian() - 0.125));
        }
        assertClose(model.predict(Double.NaN), 2, 0.06);
        assertClose(model.noise(), 0.5, 0.1);
        assertClose(model.plus(Double.NaN, 1e6).mean(), 1.1 * model.mean(), 1e-9);
    }

    @Test
    void aModelFollowsAHintOnlyWhereItPredictsAndOnlyAsFarAsItHasSeen() {
        SizeModel line = SizeModel.EMPTY;
        SizeModel flat = SizeModel.EMPTY;
        for (int job = 0; job < 1000; job++) {
            double hint = 100 * random.nextDouble();
            line = line.plus(hint, 1 + 0.1 * hint);
            flat = flat.plus(hint, 1 + random.nextDouble());
        }
        assertClose(line.predict(30), 4, 0.01);
        assertThat(line.predict(1e9)).as("no more than for the largest hint").isBetween(line.predict(90), 11.0);
        assertThat(flat.predict(30)).isEqualTo(flat.mean());
    }

    @Property(tries = 100, seed = "1")
    void aPredictionStaysPositiveAndFiniteOverAnyRangeOfSizesAndHints(@ForAll long seed) {
        Random draws = new Random(seed);
        SizeModel model = SizeModel.EMPTY;
        for (int job = 0; job < 100; job++) {
            double hint = draws.nextBoolean() ? Double.NaN : Math.pow(10, 15 * draws.nextDouble()) - 1;
            model = model.plus(hint, Math.pow(10, 12 * draws.nextDouble() - 6));
            assertThat(model.predict(hint)).isPositive().isFinite();
        }
    }

    @Test
    void aNewRouteHasTheSizeOfItsPrefixAndIsNotFamiliar() {
        assertThat(estimate("/api/a").known()).isFalse();
        learn("/api/a", 0.1, 200);
        learn("/files/a", 0.3, 200);
        assertClose(estimate("/files/b").work(), 0.3, 0.1);
        assertThat(List.of(estimate("/files/a"), estimate("/files/b")))
                .extracting(SizeEstimate::familiar)
                .containsExactly(true, false);
    }

    @Test
    void theTreeDropsTheClassThatWasUsedLongestAgo() {
        JobClassTree tree = new JobClassTree();
        JobClassNode steady = tree.open("steady\n");
        JobClassNode once = tree.open("once\n");
        IntStream.range(0, 20_000)
                .forEach(job -> List.of("steady\n", "job-" + job + "\n").forEach(tree::open));
        assertThat(tree.nearest("steady\n")).isSameAs(steady);
        assertThat(tree.nearest("once\n")).isNotSameAs(once);
    }

    @Test
    void aLongClassIsFamiliarOnlyOnceItHasKeptAJobWaiting() {
        learn("/item", 0.01, 2000);
        learn("/export", 1, 5);
        sizes.sawWork(estimate("/export"), false);
        assertThat(estimate("/export").familiar()).isFalse();
        sizes.sawWork(estimate("/export"), true);
        assertThat(estimate("/export").familiar()).isTrue();
    }

    @Test
    void aClassIsIdleAfterOneUpgradeOrTwoSignsAndThatFadesUnlessItIsConfirmed() {
        sizes.sawStream(estimate("/socket"));
        sizes.found(estimate("/poll").jobClass(), true);
        assertThat(List.of(estimate("/socket").idle(), estimate("/poll").idle()))
                .containsExactly(true, false);
        IntStream.range(0, 100).forEach(job -> sizes.found(estimate("/poll").jobClass(), true));
        assertThat(estimate("/poll").idle()).isTrue();
        IntStream.range(0, 3).forEach(job -> sizes.sawWork(estimate("/poll"), false));
        assertThat(estimate("/poll").idle()).isFalse();
    }
}
