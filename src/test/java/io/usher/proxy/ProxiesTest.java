package io.usher.proxy;

import static io.usher.testing.SystemStates.total;
import static org.assertj.core.api.Assertions.assertThat;

import demo.Backend;
import io.usher.Usher;
import io.usher.testing.ChildProcess;
import io.usher.testing.ExternalTools;
import io.usher.testing.TestSystem;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;

/** Real proxies in front of real backends, asking an Usher in a process of its own. The steps build on each other. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ProxiesTest {
    private static final String TOKEN = "s3cret";
    private static final String[] AUTHORIZED = {"Authorization", "Bearer " + TOKEN};

    private final Map<ProxyConfigTemplate.Target, Stack> stacks = new HashMap<>();
    private Path folder;
    private ChildProcess usher;

    private record Stack(String name, ChildProcess proxy, List<Backend> backends) {}

    static Stream<ProxyConfigTemplate.Target> proxies() {
        return Stream.of(
                ProxyConfigTemplate.Target.NGINX, ProxyConfigTemplate.Target.HAPROXY, ProxyConfigTemplate.Target.CADDY);
    }

    @BeforeAll
    void start(@TempDir Path temporary) throws IOException {
        folder = temporary;
        usher = ChildProcess.java(folder, Usher.class, "--usher.token=" + TOKEN, "--usher.warm-up=2s");
        assertThat(usher.output()).doesNotContain("WARN", "warm-up");
        for (ProxyConfigTemplate.Target target : proxies()
                .filter(each -> ExternalTools.find(each.toString()).isPresent())
                .toList()) {
            List<Backend> backends = Arrays.asList(
                    new Backend("127.0.0.1", ExternalTools.freePort(), 1),
                    new Backend("127.0.0.1", 0, 1),
                    new Backend("127.0.0.1", 0, 1));
            String yaml = "learn: true\npolicy: {type: jsq}\nservers: "
                    + IntStream.range(0, 3)
                            .mapToObj(i -> "{id: s" + i + ", address: '127.0.0.1:"
                                    + backends.get(i).port() + "'}")
                            .toList();
            usher.client().put(target.toString(), yaml, AUTHORIZED);
            stacks.put(
                    target,
                    new Stack(
                            target.toString(),
                            ChildProcess.proxy(
                                    folder,
                                    target,
                                    target.toString(),
                                    TestSystem.definition("%s", yaml),
                                    usher.port(),
                                    TOKEN),
                            backends));
        }
    }

    @AfterAll
    void stop() {
        stacks.values().forEach(stack -> stack.backends().forEach(Backend::close));
        stacks.values().forEach(stack -> stack.proxy().close());
        usher.close();
    }

    private Stack stack(ProxyConfigTemplate.Target target) {
        ExternalTools.require(target.toString());
        return stacks.get(target);
    }

    private SidecarChecks checks(Stack stack) {
        return new SidecarChecks(stack.proxy().client(), usher.client(), stack.name(), AUTHORIZED);
    }

    @Order(1)
    @ParameterizedTest
    @MethodSource("proxies")
    void theProxyFollowsUsherAndReportsBack(ProxyConfigTemplate.Target target) {
        checks(stack(target)).followsUsherAndReportsBack();
    }

    @Order(2)
    @ParameterizedTest
    @MethodSource("proxies")
    void aFailureIsReportedAndNotSentTwice(ProxyConfigTemplate.Target target) {
        Stack stack = stack(target);
        int before = stack.backends().stream().mapToInt(Backend::requests).sum();
        for (int i = 0; i < 3; i++) {
            assertThat(stack.proxy()
                            .client()
                            .send("DELETE", "/thing?status=500", "")
                            .status())
                    .isEqualTo(500);
        }
        assertThat(stack.backends().stream().mapToInt(Backend::requests).sum()).isEqualTo(before + 3);
        checks(stack).await(state -> total(state, "failed") >= 2);
    }

    @Order(3)
    @ParameterizedTest
    @MethodSource("proxies")
    void aDeadBackendIsTakenOutAndProbedBackIn(ProxyConfigTemplate.Target target) throws IOException {
        Stack stack = stack(target);
        Backend dead = stack.backends().get(0);
        Consumer<String> reach = condition -> checks(stack).await(state -> {
            assertThat(stack.proxy().client().get("/page").status()).isEqualTo(200);
            return state.at("/servers/0/condition").asString().equals(condition);
        });
        dead.close();
        reach.accept("failing");
        stack.backends().set(0, new Backend("127.0.0.1", dead.port(), 1));
        reach.accept("ramping");
    }

    private static long bypassed(JsonNode state) {
        return state.at("/bypassed/total").asLong();
    }

    @Order(4)
    @Test
    void freezingUsherFailsNoRequestAndLeavesNoCountBehind() throws IOException {
        Map<Stack, Long> bypassedBefore = new HashMap<>();
        stacks.values()
                .forEach(stack ->
                        bypassedBefore.put(stack, bypassed(checks(stack).await(state -> true))));
        assertThat(checks(stack(ProxyConfigTemplate.Target.NGINX))
                        .await(state -> true)
                        .at("/bypassed/share")
                        .asDouble())
                .isLessThan(0.15);
        usher.signal("STOP");
        try {
            stacks.values().forEach(stack -> checks(stack).everyRequestSucceeds());
        } finally {
            usher.signal("CONT");
        }
        for (ProxyConfigTemplate.Target target : proxies().toList()) {
            checks(stack(target)).await(state -> total(state, "count") == 0);
            checks(stack(target)).await(state -> bypassed(state) >= bypassedBefore.get(stack(target)) + 30);
            assertThat(checks(stack(target))
                            .await(state -> true)
                            .path("expired")
                            .asInt())
                    .isZero();
        }
    }

    @Order(5)
    @Test
    void killingUsherMidRunFailsNoRequest() throws IOException {
        List<CompletableFuture<Void>> traffic = stacks.values().stream()
                .map(stack -> CompletableFuture.runAsync(checks(stack)::everyRequestSucceeds))
                .toList();
        usher.signal("KILL");
        traffic.forEach(CompletableFuture::join);
        proxies().forEach(target -> checks(stack(target)).everyRequestSucceeds());
    }
}
