package io.usher.live;

import io.usher.live.job.Caller;
import io.usher.live.job.Completion;
import io.usher.live.job.FleetEvent;
import io.usher.live.job.FleetLink;
import io.usher.live.job.FleetStatus;
import io.usher.live.job.TrackedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.registry.PolicyRegistry;
import io.usher.replay.EventLoop;
import io.usher.testing.TestSystem;
import io.usher.value.table.BuildContext;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** A tracker on a manual clock, in front of FCFS servers whose true behaviour a test sets. Builds run at once. */
final class TrackerRig {
    final Tracker tracker;
    final Random random = new Random(1);
    final Map<String, Double> speeds = new HashMap<>();
    final Set<String> failing = new HashSet<>();
    final Set<String> hanging = new HashSet<>();
    final List<String> log = new ArrayList<>();

    /** What it has told other instances. */
    final List<FleetEvent> published = new ArrayList<>();

    /** Whether it keeps those events. */
    boolean publishing;

    private final FleetLink link = new FleetLink() {
        @Override
        public void publish(Supplier<FleetEvent> event) {
            if (publishing) {
                published.add(event.get());
            }
        }

        @Override
        public FleetStatus status() {
            return null;
        }
    };

    /** The builds and replays that have run. */
    int backgroundTasks;

    /** While this is set, builds and replays are started and never run. */
    boolean backgroundStalled;

    /** Runs the tracker's timer. The clock moves only in {@link #runTimers}. */
    private final EventLoop timers = new EventLoop();

    /** Hears each line of the log, on the thread that writes it. */
    Consumer<String> onLog = line -> {};

    double now;
    double lostShare;
    boolean concurrent;
    Function<Random, Work> work = source -> new Work(0.02, null, null);

    private final Map<String, Double> freeAt = new HashMap<>();
    private final PriorityQueue<End> ends = new PriorityQueue<>(Comparator.comparingDouble(End::time));
    private final List<String> stuck = new ArrayList<>();
    private int jobs;

    record Work(double size, Double hint, String kind) {}

    private record End(double time, Completion completion) {}

    record Tally(Map<String, Integer> jobs, int total, double meanResponse) {
        double share(String server) {
            return (double) jobs.getOrDefault(server, 0) / total;
        }
    }

    TrackerRig(String yaml, Object... arguments) {
        SystemDefinition system = TestSystem.definition(yaml, arguments);
        Executor background = task -> {
            backgroundTasks++;
            if (!backgroundStalled) {
                task.run();
            }
        };
        tracker = new Tracker(
                system,
                1,
                PolicyRegistry.build(system, new BuildContext()),
                new TrackerEnvironment(
                        () -> now, this::setTimer, 60, Runnable::run, background, () -> new SplittableRandom(1), ""),
                link,
                line -> {
                    log.add(line);
                    onLog.accept(line);
                });
    }

    /** As in the service, an action that fails is logged and does not stop the timer's thread. */
    private void setTimer(double seconds, Runnable action) {
        timers.at(now + seconds, () -> {
            now = Math.max(now, timers.now());
            try {
                action.run();
            } catch (RuntimeException failure) {
                log.add(failure.toString());
            }
        });
    }

    /** Lets this many seconds pass, in which nothing but its own timer calls the tracker. */
    void runTimers(double seconds) {
        double until = now + seconds;
        timers.runUntil(until);
        now = until;
    }

    void define(String yaml, Object... arguments) {
        SystemDefinition system = TestSystem.definition(yaml, arguments);
        tracker.define(system, 2, PolicyRegistry.build(system, new BuildContext()));
    }

    /** The id of the server chosen. */
    String place(String job) {
        return tracker.place(TestSystem.read(job, TrackedJob.class), Caller.API)
                .server()
                .id();
    }

    boolean complete(String completion) {
        return tracker.complete(TestSystem.read(completion, Completion.class));
    }

    LiveState.Queue queue(String id) {
        return tracker.state().servers().stream()
                .filter(queue -> queue.id().equals(id))
                .findFirst()
                .orElseThrow();
    }

    List<Integer> counts() {
        return tracker.state().servers().stream().map(LiveState.Queue::count).toList();
    }

    /** Poisson arrivals for this long. */
    Tally run(double rate, double seconds) {
        Map<String, Integer> taken = new HashMap<>();
        int first = jobs;
        double responses = 0;
        for (double end = now + seconds; now < end; ) {
            pass(random.nextExponential() / rate);
            Work job = work.apply(random);
            String id = "j" + jobs++;
            String server = tracker.place(TrackedJob.of(id, job.hint(), job.kind()), Caller.PROXY)
                    .server()
                    .id();
            taken.merge(server, 1, Integer::sum);
            responses += serve(id, server, job.size());
        }
        return new Tally(taken, jobs - first, responses / (jobs - first));
    }

    private double serve(String id, String server, double size) {
        boolean fails = failing.contains(server);
        double end = Math.max(now, concurrent ? 0 : freeAt.getOrDefault(server, 0.0))
                + (fails ? 0.001 : size / speeds.getOrDefault(server, 1.0));
        if (hanging.contains(server)) {
            stuck.add(id);
        } else {
            freeAt.put(server, end);
            if (random.nextDouble() >= lostShare) {
                ends.add(new End(
                        end,
                        new Completion(
                                id, server, fails ? Completion.Result.FAILED : null, end - now, null, null, null)));
            }
        }
        return end - now;
    }

    /** The servers that hang come back, and drop the jobs that they had. */
    void recover() {
        hanging.clear();
        stuck.forEach(id -> complete("{id: " + id + ", outcome: aborted}"));
    }

    void pass(double seconds) {
        double until = now + seconds;
        while (!ends.isEmpty() && ends.peek().time() <= until) {
            now = ends.peek().time();
            tracker.complete(ends.poll().completion());
        }
        now = until;
    }
}
