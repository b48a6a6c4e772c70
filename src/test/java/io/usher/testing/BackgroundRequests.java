package io.usher.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/**
 * Clients that send one request after another through proxies, until they are closed or a minute or two have passed.
 */
public final class BackgroundRequests implements AutoCloseable {
    private static final long LONGEST = TimeUnit.MINUTES.toNanos(2);
    private static final long PAUSE = TimeUnit.MILLISECONDS.toNanos(10);

    private final Queue<String> failures = new ConcurrentLinkedQueue<>();
    private final AtomicInteger served = new AtomicInteger();
    private final List<CompletableFuture<Void>> clients;
    private final ReadWriteLock sending = new ReentrantReadWriteLock(true);
    private volatile boolean closed;

    /** @param methods taken in turn; a POST has a body */
    public BackgroundRequests(Map<String, ApiClient> proxies, int clientsEach, String path, String... methods) {
        long end = System.nanoTime() + LONGEST;
        clients = proxies.entrySet().stream()
                .flatMap(proxy -> Collections.nCopies(clientsEach, proxy).stream())
                .map(proxy -> CompletableFuture.runAsync(
                        () -> {
                            for (int i = 0; !closed && System.nanoTime() - end < 0; i++) {
                                String method = methods[i % methods.length];
                                int status = send(proxy.getValue(), method, path);
                                if (status == 200) {
                                    served.incrementAndGet();
                                } else {
                                    failures.add(proxy.getKey() + " " + method + " " + status);
                                }
                                LockSupport.parkNanos(PAUSE);
                            }
                        },
                        task -> new Thread(task).start()))
                .toList();
    }

    private int send(ApiClient proxy, String method, String path) {
        sending.readLock().lock();
        try {
            return proxy.send(method, path, method.equals("POST") ? "body" : "").status();
        } finally {
            sending.readLock().unlock();
        }
    }

    /** Makes a change at a moment when no request is under way. */
    public void betweenRequests(Runnable change) {
        sending.writeLock().lock();
        try {
            change.run();
        } finally {
            sending.writeLock().unlock();
        }
    }

    /** Waits until this many more requests have been served, and checks that none has failed. */
    public void awaitMore(int count) {
        int before = served.get();
        RunningService.await(served::get, now -> now >= before + count || !failures.isEmpty());
        assertThat(failures).isEmpty();
    }

    @Override
    public void close() {
        closed = true;
        clients.forEach(CompletableFuture::join);
        assertThat(failures).isEmpty();
    }
}
