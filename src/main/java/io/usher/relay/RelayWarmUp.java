package io.usher.relay;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.usher.catalog.Catalog;
import io.usher.document.Documents;
import io.usher.model.server.Address;
import io.usher.model.system.SystemDefinition;
import io.usher.relay.protocol.Protocol;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.function.LongSupplier;
import org.apache.commons.lang3.function.Failable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends requests through a relay of its own on loopback, before the real ones open. In a cold JVM the first requests
 * would stall and then end together, which the tracker takes for servers with many workers.
 */
final class RelayWarmUp {
    private static final Logger LOG = LoggerFactory.getLogger(RelayWarmUp.class);

    /** Java compiles a method once it has been called 200 times. Half of these requests are held, and half are not. */
    private static final int ROUNDS = 300;

    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
    private static final String HOST = LOOPBACK.getHostAddress();
    private static final String SYSTEM = """
            {"learn": true, "hold": true, "servers": [{"id": "a", "limit": 1, "address": "%s"}]}""";
    private static final byte[] REQUEST =
            "POST /a/1 HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Length: 1\r\n\r\na".getBytes(US_ASCII);
    private static final byte[] REPLY = "HTTP/1.1 200 OK\r\nContent-Length: 1\r\n\r\na".getBytes(US_ASCII);
    private static final Duration TIMEOUT = Duration.ofSeconds(5);

    private RelayWarmUp() {}

    static void run(List<RelayLoop> loops, Catalog catalog, LongSupplier clock, Duration limit) {
        long end = clock.getAsLong() + limit.toNanos();
        try (ServerSocket server = new ServerSocket(0, 0, LOOPBACK)) {
            new Thread(() -> answer(server), "relay-warm-up").start();
            byte[] system = SYSTEM.formatted(new Address.Tcp(HOST, server.getLocalPort()))
                    .getBytes(US_ASCII);
            catalog.withScratch(Documents.read(system, "json", SystemDefinition.class), Failable.asConsumer(name -> {
                RelaySettings settings =
                        new RelaySettings(null, null, null, Protocol.HTTP, false, null, null, TIMEOUT, List.of(), null);
                ListenSocket socket = new ListenSocket(new Address.Tcp(HOST, 0), settings);
                Acceptor acceptor = new Acceptor(
                        new Relay(name, settings, socket, catalog, new SimpleMeterRegistry(), clock), loops);
                try {
                    for (int round = 0; round < ROUNDS && end - clock.getAsLong() > 0; round++) {
                        sendTwo(acceptor.port());
                    }
                } finally {
                    acceptor.stop();
                }
            }));
        } catch (IOException | UncheckedIOException failure) {
            LOG.warn("The warm-up was cut short: {}", failure.toString());
        }
    }

    private static void answer(ServerSocket server) {
        byte[] request = new byte[1024];
        while (!server.isClosed()) {
            try (Socket relay = server.accept()) {
                if (relay.getInputStream().read(request) > 0) {
                    relay.getOutputStream().write(REPLY);
                }
            } catch (IOException closed) {
                LOG.trace("A connection of the warm-up has ended", closed);
            }
        }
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
