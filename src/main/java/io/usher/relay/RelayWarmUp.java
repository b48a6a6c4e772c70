package io.usher.relay;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.usher.catalog.Catalog;
import io.usher.document.Documents;
import io.usher.model.server.Address;
import io.usher.model.system.SystemDefinition;
import io.usher.relay.protocol.Protocol;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;

/**
 * Sends requests through a relay of its own on loopback, before the real ones open. In a cold JVM the first requests
 * would stall and then end together, which the tracker takes for servers with many workers.
 */
final class RelayWarmUp {
    /** Java compiles a method once it has been called 200 times. Half of these requests are held, and half are not. */
    private static final int ROUNDS = 300;

    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final String HOST = LOOPBACK.getHostAddress();
    private static final String SYSTEM = """
            {"learn": true, "hold": true, "servers": [{"id": "a", "limit": 1, "address": "%s"}]}""";
    private static final byte[] REQUEST =
            "POST /a/1 HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: 1\r\n\r\na".getBytes(US_ASCII);
    private static final String REPLY = "HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na";
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    private RelayWarmUp() {}

    static void run(Vertx vertx, Catalog catalog, LongSupplier clock, Duration limit) {
        long end = clock.getAsLong() + limit.toNanos();
        NetServer server = Relays.join(vertx.createNetServer()
                .connectHandler(socket -> socket.handler(request -> socket.write(REPLY)))
                .listen(0, HOST));
        byte[] system =
                SYSTEM.formatted(new Address.Tcp(HOST, server.actualPort())).getBytes(US_ASCII);
        catalog.withScratch(Documents.read(system, "json", SystemDefinition.class), name -> {
            RelaySettings settings =
                    new RelaySettings(null, Protocol.HTTP, false, null, null, TIMEOUT, List.of(), null);
            Relay relay = new Relay(name, settings, catalog, new SimpleMeterRegistry(), clock);
            List<NetServer> listening = new ArrayList<>();
            String deployment = Relays.join(
                    vertx.deployVerticle(context -> relay.listen(context, SocketAddress.inetSocketAddress(0, HOST))
                            .onSuccess(listening::add)));
            try {
                for (int round = 0; round < ROUNDS && end - clock.getAsLong() > 0; round++) {
                    sendTwo(listening.get(0).actualPort());
                }
            } catch (IOException failure) {
                LoggerFactory.getLogger(RelayWarmUp.class).warn("The warm-up was cut short: {}", failure.toString());
            }
            Relays.join(vertx.undeploy(deployment));
        });
        Relays.join(server.close());
    }

    private static void sendTwo(int port) throws IOException {
        try (Socket first = new Socket(LOOPBACK, port);
                Socket second = new Socket(LOOPBACK, port)) {
            for (Socket client : List.of(first, second)) {
                client.setSoTimeout((int) TIMEOUT.toMillis());
                client.getOutputStream().write(REQUEST);
            }
            first.getInputStream().readAllBytes();
            second.getInputStream().readAllBytes();
        }
    }
}
