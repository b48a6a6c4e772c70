package io.usher.evaluation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.usher.value.table.BuildContext;
import org.junit.jupiter.api.Test;

class PaperExperimentsTest {
    private static double[] figures(String title, int jobs) {
        PaperExperiments.Setting setting = PaperExperiments.listing().experiments().stream()
                .filter(each -> each.title().startsWith(title))
                .findFirst()
                .orElseThrow();
        return PaperExperiments.run(setting, jobs, 1, new BuildContext()).rows().stream()
                .mapToDouble(PaperExperiments.Row::ours)
                .toArray();
    }

    @Test
    void theFivePolicies() {
        assertThat(figures("2016: fees", 1_000_000))
                .containsExactly(new double[] {2.20, 2.12, 1.92, 1.91, 1.88}, within(0.01));
    }

    @Test
    void linearBeyondLetsShortJobsPass() {
        assertThat(figures("2016: sizes 1 or 91", 2_000_000)).containsExactly(new double[] {1, 1, 0.62}, within(0.025));
    }

    @Test
    void periodicArrivalsOnUnequalServers() {
        assertThat(figures("D/M/1: the same at load 0.3", 300_000))
                .containsExactly(new double[] {0.64, 0.59, 0.66, 0.59}, within(0.01));
    }

    @Test
    void underLcfsFpiLeadsAndLwlTrails() {
        double[] ratios = figures("2016: LCFS, sizes 0.5 or 5.5, load", 100_000);
        assertThat(ratios[0]).isLessThan(ratios[1]);
        assertThat(ratios[1]).isEqualTo(ratios[2]).isLessThan(1);
        assertThat(ratios[3]).isGreaterThan(1);
    }
}
