package io.usher.bench;

import io.usher.replay.EventLoop;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.function.IntConsumer;

/**
 * HTTP clients and their timers on one thread, on the real clock. A thread for each of the thousands that wait in an
 * overload would take the cores from what is measured.
 */
final class SocketLoop {
    /** Its time is in seconds since this object was made. */
    final EventLoop timers = new EventLoop();

    private final long start = System.nanoTime();
    private final Selector selector = Selector.open();
    private final ByteBuffer bytes = ByteBuffer.allocateDirect(1 << 17);
    private int open;

    /** @param start the first bytes of its reply, which hold the status */
    private record Fetch(SocketChannel channel, String from, String target, ByteBuffer start, IntConsumer onEnd) {}

    SocketLoop() throws IOException {}

    double now() {
        return (System.nanoTime() - start) / 1e9;
    }

    /** Passes on the status once the reply has ended, or 0 if none has within the patience. */
    void get(String from, InetSocketAddress to, String target, double patience, IntConsumer onEnd) {
        try {
            SocketChannel channel = SocketChannel.open().bind(new InetSocketAddress(from, 0));
            channel.configureBlocking(false).register(selector, SelectionKey.OP_CONNECT);
            Fetch fetch = new Fetch(channel, from, target, ByteBuffer.allocate(12), onEnd);
            channel.keyFor(selector).attach(fetch);
            open++;
            timers.at(now() + patience, () -> end(fetch, 0));
            channel.connect(to);
            proceed(channel.keyFor(selector));
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void proceed(SelectionKey key) {
        Fetch fetch = (Fetch) key.attachment();
        try {
            if (key.interestOps() == SelectionKey.OP_READ) {
                if (fetch.channel.read(new ByteBuffer[] {fetch.start, bytes.clear()}) < 0) {
                    end(
                            fetch,
                            fetch.start.hasRemaining()
                                    ? 0
                                    : Integer.parseInt(
                                            new String(fetch.start.array(), 9, 3, StandardCharsets.US_ASCII)));
                }
            } else if (fetch.channel.finishConnect()) {
                fetch.channel.write(StandardCharsets.US_ASCII.encode(
                        "GET " + fetch.target + " HTTP/1.1\r\nHost: localhost\r\nX-Forwarded-For: " + fetch.from
                                + "\r\nConnection: close\r\n\r\n"));
                key.interestOps(SelectionKey.OP_READ);
            }
        } catch (IOException failure) {
            end(fetch, 0);
        }
    }

    private void end(Fetch fetch, int status) {
        if (fetch.channel.isOpen()) {
            try {
                fetch.channel.close();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            open--;
            fetch.onEnd.accept(status);
        }
    }

    /** Runs for this many seconds, and then until no request is open. */
    void run(double seconds) throws IOException {
        try (selector) {
            while (now() < seconds || open > 0) {
                selector.select(this::proceed, (long) Math.max(1, Math.min(100, 1000 * (timers.nextDue() - now()))));
                timers.runUntil(now());
            }
        }
    }
}
