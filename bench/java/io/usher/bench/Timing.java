package io.usher.bench;

import static org.junit.jupiter.params.provider.Arguments.arguments;

import java.util.Arrays;
import java.util.Collection;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** What the benchmarks share. */
final class Timing {
    private Timing() {}

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (System.nanoTime() - start) / 1e9;
    }

    static void sleepUntil(long nanoTime) {
        while (nanoTime - System.nanoTime() > 0) {
            LockSupport.parkNanos(nanoTime - System.nanoTime());
        }
    }

    /** A yardstick for this machine: the seconds to sort a million random doubles, at best of five. */
    static double sortBaseline() {
        double seconds = IntStream.range(0, 5)
                .mapToObj(seed -> new SplittableRandom(seed).doubles(1_000_000).toArray())
                .mapToDouble(values -> seconds(() -> Arrays.sort(values)))
                .min()
                .orElseThrow();
        print("Baseline: sorting a million doubles takes %.3f s", seconds);
        return seconds;
    }

    /** @param settings values of its parameter {@code setting}, in place of its own */
    static Collection<RunResult> jmh(Class<?> benchmark, String... settings) throws RunnerException {
        return new Runner(
                        (settings.length == 0 ? new OptionsBuilder() : new OptionsBuilder().param("setting", settings))
                                .include(benchmark.getName())
                                .mode(Mode.AverageTime)
                                .timeUnit(TimeUnit.NANOSECONDS)
                                .forks(1)
                                .warmupIterations(3)
                                .warmupTime(TimeValue.milliseconds(400))
                                .measurementIterations(3)
                                .measurementTime(TimeValue.milliseconds(300))
                                .addProfiler(GCProfiler.class)
                                .verbosity(VerboseMode.SILENT)
                                .shouldFailOnError(true)
                                .build())
                .run();
    }

    static void print(String format, Object... arguments) {
        System.out.println(String.format(Locale.ROOT, format, arguments));
    }
}
