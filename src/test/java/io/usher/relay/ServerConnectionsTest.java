package io.usher.relay;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.resolver.InetNameResolver;
import io.netty.util.concurrent.Promise;
import io.usher.relay.protocol.Protocol;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Servers that go by a name, with a name server that the test plays. */
class ServerConnectionsTest {
    private final EventLoopGroup threads = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    private final EventLoop loop = threads.next();
    private volatile long now;
    private volatile Consumer<Promise<List<InetAddress>>> nameServer;

    private final HostAddresses hosts = new HostAddresses(
            () -> new InetNameResolver(loop) {
                @Override
                protected void doResolve(String name, Promise<InetAddress> answer) {
                    answer.setFailure(new UnsupportedOperationException());
                }

                @Override
                protected void doResolveAll(String name, Promise<List<InetAddress>> answer) {
                    nameServer.accept(answer);
                }
            },
            () -> now);
    private final ServerConnections servers = new ServerConnections(loop, new Budget(1 << 20, 100), hosts, () -> now);

    @AfterEach
    void stop() {
        threads.shutdownGracefully(0, 1, TimeUnit.SECONDS);
    }

    private boolean connects(ServerSocket server) throws Exception {
        RelaySettings settings = new RelaySettings(
                "1", null, null, Protocol.HTTP, false, null, null, Duration.ofHours(1), List.of(), null);
        Relay relay = new Relay(
                "web",
                settings,
                new ListenSocket(settings.address(), settings),
                null,
                new SimpleMeterRegistry(),
                () -> now);
        return loop.submit(() -> servers.connect(relay, "app:" + server.getLocalPort(), false))
                .get()
                .await()
                .isSuccess();
    }

    private void answer(String first, String second) throws IOException {
        List<InetAddress> addresses = List.of(InetAddress.getByName(first), InetAddress.getByName(second));
        nameServer = answer -> answer.setSuccess(addresses);
    }

    @Test
    void everyAddressOfANameIsTriedAndTheyOutlastTheNameServer() throws Exception {
        try (ServerSocket server = Wire.listen()) {
            answer("127.0.0.2", "127.0.0.1");
            assertThat(connects(server)).isTrue();
            for (Consumer<Promise<List<InetAddress>>> broken : List.<Consumer<Promise<List<InetAddress>>>>of(
                    answer -> answer.setFailure(new UnknownHostException()), answer -> {})) {
                nameServer = broken;
                now += TimeUnit.HOURS.toNanos(1);
                assertThat(List.of(connects(server), connects(server))).containsOnly(true);
            }
        }
    }

    @Test
    void aNameIsFollowedWhenItsAddressesChange() throws Exception {
        try (ServerSocket server = Wire.listen()) {
            answer("127.0.0.2", "127.0.0.3");
            assertThat(connects(server)).isFalse();
            answer("127.0.0.2", "127.0.0.1");
            now += TimeUnit.SECONDS.toNanos(2);
            connects(server);
            assertThat(connects(server)).isTrue();
        }
    }
}
