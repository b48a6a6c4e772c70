package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.usher.document.JacksonMappers;
import io.usher.live.estimate.ClassEstimate;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class QueryClassesTest {
    private final TrackerRig rig = new TrackerRig("{learn: true, servers: [{id: a}]}");
    private final Random random = new Random(1);

    private void serve(String target, String client, double size) {
        rig.tracker.place(TrackedJob.of(null, null, null).as("job", "GET " + target, client, null), Caller.PROXY);
        rig.now += size * (0.5 + random.nextDouble());
        rig.complete("id: job");
        rig.now += 0.05;
    }

    private String anyone() {
        return "198.51.100." + random.nextInt(200);
    }

    private Map<String, Double> classes() {
        return rig.tracker.state().estimates().classes().stream()
                .collect(Collectors.toMap(ClassEstimate::name, ClassEstimate::meanSize));
    }

    private String allThatIsKeptOrShown() {
        return JacksonMappers.JSON.writeValueAsString(
                new Object[] {rig.tracker.state(), rig.tracker.activity(), rig.tracker.save(), rig.log});
    }

    @Test
    void aValueOrANameSplitsAClassWhereSizesDiffer() {
        for (int job = 0; job < 1500; job++) {
            boolean parse = random.nextInt(5) == 0;
            String rest = "&format=json&title=T" + random.nextInt(500);
            serve("/api.php?action=" + (parse ? "parse" : "query") + rest, anyone(), parse ? 0.434 : 0.018);
            boolean search = random.nextInt(10) == 0;
            serve(search ? "/?s=word" + job : "/", anyone(), search ? 0.3 : 0.01);
            serve("/index.php?r=site/" + (parse ? "export" : "view"), anyone(), parse ? 0.2 : 0.02);
        }
        Map<String, Double> classes = classes();
        Map.of(
                        "/api.php?action=parse", 0.434,
                        "/api.php?action=query", 0.018,
                        "/?s=", 0.3,
                        "/index.php?r=site/export", 0.2)
                .forEach((name, size) -> assertThat(classes.get(name))
                        .as("%s among %s", name, classes)
                        .isCloseTo(size, withinPercentage(15)));
    }

    @Test
    void parametersThatTellNothingSplitNothing() {
        for (int job = 0; job < 3000; job++) {
            double size = 0.02 * random.nextExponential();
            serve("/list?page=" + random.nextInt(5) + (job % 7 == 0 ? "&utm=mail" : ""), anyone(), size);
        }
        assertThat(classes()).containsOnlyKeys("/list");
    }

    @Test
    void aValueOfFewClientsOrThatLooksLikeAKeySplitsItsClassButIsNeverKept() {
        for (int job = 0; job < 600; job++) {
            serve("/feed?token=" + job, anyone(), 0.01);
            serve("/feed?token=opensesame", "203.0.113." + job % 3, 0.2);
            serve("/feed?swordfish", null, 5);
            serve("/feed?token=a81f03c6d2e94b77", anyone(), 4);
        }
        assertThat(classes().entrySet())
                .filteredOn(kind -> kind.getKey().contains("~"))
                .extracting(kind -> Math.round(kind.getValue()))
                .contains(0L, 4L, 5L);
        assertThat(allThatIsKeptOrShown()).doesNotContain("sesame", "swordfish", "a81f03", "203.0.113", "198.51.100");
    }
}
