package io.usher.live.estimate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.model.server.ServiceModel;
import io.usher.replay.BackendShape;
import io.usher.replay.EventLoop;
import io.usher.replay.SimulatedBackend;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;

class VisitSequenceTest {
    @Property(tries = 100, seed = "1")
    void theTrueModelGivesEachJobTheTimeThatItTakesAlone(
            @ForAll @IntRange(min = 1, max = 12) int workers,
            @ForAll @DoubleRange(min = 1, max = 8) double cores,
            @ForAll @DoubleRange(min = 1, max = 12) double knee,
            @ForAll long seed) {
        ServiceModel model = ServiceModel.inOrder(workers).withCores(cores, knee);
        EventLoop loop = new EventLoop();
        SimulatedBackend server = new SimulatedBackend(new BackendShape(workers, model::pace), loop);
        Random random = new Random(seed);
        List<Visit> visits = new ArrayList<>();
        for (int job = 0; job < 200; job++) {
            loop.runUntil(loop.now() + Visit.RACE + random.nextExponential() / model.throughput());
            double admitted = loop.now();
            double size = 0.01 + random.nextExponential();
            server.send(size, () -> visits.add(new Visit(admitted, loop.now(), "", size, 0, true)));
        }
        loop.runOut();
        VisitSequence sequence = new VisitSequence(visits);
        double[] sizes = sequence.sizes(model);
        for (int i = 0; i < sizes.length; i++) {
            assertThat(sizes[i]).isCloseTo(sequence.get(i).hint(), within(1e-6));
        }
    }

    @Property(tries = 200, seed = "1")
    void aLimitIsTheFewestJobsThatGiveItsShareOfTheThroughput(
            @ForAll @DoubleRange(min = 1, max = 64) double cores,
            @ForAll @DoubleRange(min = 1, max = 12) double knee,
            @ForAll @DoubleRange(min = 0.5, max = 0.99) double share) {
        ServiceModel model = ServiceModel.UNLIMITED.withCores(cores, knee);
        int limit = model.limit(share);
        assertThat(limit * model.pace(limit)).isGreaterThan(share * cores - 1e-9);
        assertThat((limit - 1) * model.pace(limit - 1)).isLessThan(share * cores + 1e-9);
    }
}
