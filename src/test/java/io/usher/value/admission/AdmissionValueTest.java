package io.usher.value.admission;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AdmissionValueTest {
    private static AdmissionValue.Stream stream(double load, double size, int workers) {
        return new AdmissionValue.Stream(load * workers / size, size / workers, size, 1);
    }

    @ParameterizedTest
    @CsvSource({
        "1, 0.5, 0.8, 4, 20",
        "1, 0.3, 1.7, 5, 40",
        "1, 0.9, 1.1, 3, 15",
        "1, 1.3, 0.7, 4, 20",
        "1, 0.4, 0.7, 2, 30",
        "2, 0.5, 0.8, 4, 20",
        "2, 0.7, 1.3, 8, 50",
        "2, 1.5, 1.5, 3, 10",
        "4, 0.5, 0.8, 5, 20",
        "4, 0.7, 1.3, 10, 40",
        "4, 0.95, 0.35, 3, 15",
        "4, 0.2, 2.8, 4, 12"
    })
    void itsPricesCostWithinThreePercentOfTheExactOptimum(
            int workers, double shortLoad, double longLoad, double longSize, double patience) {
        List<AdmissionValue.Stream> streams =
                List.of(stream(shortLoad, 1, workers), stream(longLoad, longSize, workers));
        AdmissionValue value = new AdmissionValue(streams, patience);
        TwoClassQueue queue = new TwoClassQueue(workers, streams, patience);
        double priced = queue.meanCost((place, ahead) -> {
            AdmissionValue.Stream job = streams.get(place);
            return value.wait(place, ahead) + job.service() + value.future(place, ahead, job.work()) > patience;
        });
        double optimum = queue.meanCost(null);
        assertThat(priced / optimum).isBetween(1 - 1e-4, 1.03);
    }

    @Property(tries = 200, seed = "1")
    void aJobNeverCostsLessForMoreWorkOrALaterPlace(
            @ForAll @IntRange(min = 1, max = 1000) int workers,
            @ForAll @DoubleRange(min = 0.01, max = 10) double shortLoad,
            @ForAll @DoubleRange(min = 0.01, max = 10) double longLoad,
            @ForAll @DoubleRange(min = 1, max = 1000) double longSize,
            @ForAll @DoubleRange(min = 0.1, max = 10_000) double patience,
            @ForAll @DoubleRange(max = 100) double backlog) {
        AdmissionValue value = new AdmissionValue(
                List.of(stream(shortLoad, 1, workers), stream(longLoad, longSize, workers)), patience);
        double small = value.future(0, backlog, 1.0 / workers);
        double large = value.future(0, backlog, 2.0 / workers);
        assertThat(small).isFinite().isBetween(0.0, large);
        assertThat(value.future(1, backlog, 2.0 / workers)).isFinite().isGreaterThanOrEqualTo(large);
        assertThat(value.wait(1, backlog)).isGreaterThanOrEqualTo(value.wait(0, backlog));
    }
}
