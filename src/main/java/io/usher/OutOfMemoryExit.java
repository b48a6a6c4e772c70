package io.usher;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.ref.SoftReference;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Ends the process when it has run out of memory, so that it is restarted and does not stay up without answering.
 *
 * <p>The web server swallows such errors, so the heap is watched through a reserve that Java frees before it throws
 * one. A build or a simulation that is too large fails by itself and gives its memory back, and the process goes on.
 */
final class OutOfMemoryExit {
    /** The status that Java's own ExitOnOutOfMemoryError gives. */
    private static final int STATUS = 3;

    /** A heap with less than this free is of no use for answering. */
    private static final int RESERVE_BYTES = 2 << 20;

    /** Java keeps the reserve for as long as it is touched about this often. */
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    /** This is long enough for a task that was too large to fail and let go of its memory. */
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(2);

    /** It is encoded now, since there will be no memory for that later. */
    private static final byte[] MESSAGE =
            "Usher has run out of memory, and exits. Give Java more with -Xmx.\n".getBytes(UTF_8);

    private OutOfMemoryExit() {}

    static void install() {
        // The first use of a class takes memory, so those that the exit needs are used here.
        Runtime runtime = Runtime.getRuntime();
        runtime.removeShutdownHook(Thread.currentThread());
        System.err.write(MESSAGE, 0, 0);
        Thread.setDefaultUncaughtExceptionHandler(new Exit(runtime));
        Thread watcher = new Thread(OutOfMemoryExit::watch, "memory");
        watcher.setDaemon(true);
        watcher.start();
    }

    /** A thread that dies for want of memory is not replaced, so that ends the process too. */
    private record Exit(Runtime runtime) implements Thread.UncaughtExceptionHandler {
        @Override
        public void uncaughtException(Thread thread, Throwable failure) {
            if (failure instanceof OutOfMemoryError) {
                System.err.write(MESSAGE, 0, MESSAGE.length);
                runtime.halt(STATUS);
            }
            System.err.print("The thread " + thread.getName() + " has failed: ");
            failure.printStackTrace(System.err);
        }
    }

    /** It runs until the reserve cannot be made again. */
    private static void watch() {
        while (true) {
            SoftReference<byte[]> reserve = new SoftReference<>(new byte[RESERVE_BYTES]);
            while (reserve.get() != null) {
                LockSupport.parkNanos(LOOK_NANOS);
            }
            LockSupport.parkNanos(GRACE_NANOS);
        }
    }
}
