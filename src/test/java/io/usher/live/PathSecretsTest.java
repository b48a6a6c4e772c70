package io.usher.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.usher.document.JacksonMappers;
import io.usher.live.estimate.ClassEstimate;
import io.usher.live.job.Caller;
import io.usher.live.job.TrackedJob;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** What only one user has sent is neither shown, logged, shared nor stored, and still gets a size of its own. */
class PathSecretsTest {
    private static final String SYSTEM =
            "{learn: true, routes: [{prefix: /Checkout, priority: -1}], servers: [{id: a}]}";

    private static void serve(TrackerRig rig, String target, String client, double size) {
        rig.publishing = true;
        rig.tracker.place(
                new TrackedJob(
                        "job",
                        null,
                        null,
                        null,
                        null,
                        null,
                        null,
                        TrackedJob.route("GET", target),
                        null,
                        null,
                        client,
                        null,
                        null),
                Caller.PROXY);
        rig.now += size;
        rig.complete("id: job");
        rig.now += 0.6;
    }

    private static String allThatLeaves(TrackerRig rig) {
        return JacksonMappers.JSON.writeValueAsString(
                new Object[] {rig.tracker.state(), rig.tracker.activity(), rig.tracker.save(), rig.log, rig.published});
    }

    private static List<String> names(TrackerRig rig) {
        return rig.tracker.state().estimates().classes().stream()
                .map(ClassEstimate::name)
                .toList();
    }

    private static void manyRead(TrackerRig rig, String target) {
        for (int client = 0; client < 40; client++) {
            serve(rig, target, "198.51.100." + client, 0.01);
        }
    }

    @Property(seed = "1", tries = 40)
    void aWordOfOneClientIsHiddenWhereverItStandsAndHoweverOftenItComes(@ForAll long seed) {
        Random random = new Random(seed);
        String secret = "zq" + Long.toString(random.nextLong(1L << 25), 26).replaceAll("\\d", "x");
        List<String> places = List.of(
                "/@",
                "/api/@",
                "/api/@/search",
                "/api/search;@",
                "http://user:@.host/api",
                "/api?@",
                "/api?@=1",
                "/api?key=@",
                "/@.pdf");
        String target = places.get(random.nextInt(places.size())).replace("@", secret);
        TrackerRig rig = new TrackerRig(SYSTEM);
        for (int job = 0; job < 100; job++) {
            serve(rig, target, "203.0.113." + job % 3, 0.5);
            serve(rig, job % 2 == 0 ? "/api" : "/api/search", "198.51.100." + job, 0.01);
        }
        assertThat(allThatLeaves(rig)).doesNotContain(secret).contains("/api/search");
        assertThat(rig.tracker.state().estimates().classes()).anyMatch(kind -> kind.meanSize() > 0.3);
    }

    @Test
    void withoutNamesOnlyAPlainWordThatOftenLeadsAPathIsShownUntilClientsAreNamed() {
        TrackerRig rig = new TrackerRig(SYSTEM);
        serve(rig, "/reset/swordfish", null, 0.01);
        rig.tracker.place(TrackedJob.of(null, null, "PURPLE /"), Caller.PROXY);
        for (int job = 0; job < 100; job++) {
            serve(rig, "/users/alice@example.com/export", null, 0.01);
            serve(rig, "/invite/purple-monkey-dishwasher", "127.0.0.1", 0.01);
            serve(
                    rig,
                    List.of("/api/v1/users/alice", "/7/alice", "/?alice=purple").get(job % 3),
                    null,
                    0.01);
        }
        assertThat(allThatLeaves(rig)).doesNotContain("alice", "purple", "swordfish", "PURPLE");
        assertThat(names(rig))
                .anyMatch(name -> name.matches("/api/v1/users/~\\w{8}"))
                .anyMatch(name -> name.startsWith("/invite/~"));
        manyRead(rig, "/");
        assertThat(allThatLeaves(rig)).doesNotContain("invite", "users");
    }

    @Test
    void aWordOfManyOrOfTheOperatorIsShownAndStaysSoAfterARestart() {
        TrackerRig rig = new TrackerRig(SYSTEM);
        manyRead(rig, "/wiki/Special:Search");
        serve(rig, "/Checkout", "203.0.113.1", 0.01);
        serve(rig, "a program's label", "203.0.113.1", 0.01);
        rig.tracker.state();
        TrackerRig restarted = new TrackerRig(SYSTEM);
        restarted.tracker.restore(rig.tracker.save());
        manyRead(restarted, "/");
        assertThat(names(restarted)).containsExactly("/", "/Checkout", "/wiki/Special:Search", "a program's label");
    }
}
