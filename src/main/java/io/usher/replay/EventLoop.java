package io.usher.replay;

import java.util.Comparator;
import java.util.PriorityQueue;

/**
 * A simulated clock, and the actions that are due on it. Those due at the same time run in the order in which they were
 * set.
 */
public final class EventLoop {
    private record Event(double time, long number, Runnable action) {}

    private final PriorityQueue<Event> events =
            new PriorityQueue<>(Comparator.comparingDouble(Event::time).thenComparingLong(Event::number));
    private double now;
    private long count;

    public double now() {
        return now;
    }

    /** When the next action is due. It is infinite if none is. */
    public double nextDue() {
        return events.isEmpty() ? Double.POSITIVE_INFINITY : events.element().time;
    }

    public void after(double seconds, Runnable action) {
        at(now + seconds, action);
    }

    public void at(double time, Runnable action) {
        events.add(new Event(Math.max(now, time), count++, action));
    }

    /** Runs everything that is due by this time, and moves the clock there. */
    public void runUntil(double time) {
        while (!events.isEmpty() && nextDue() <= time) {
            step();
        }
        now = Math.max(now, time);
    }

    /** Runs until nothing is left. */
    public void runOut() {
        while (!events.isEmpty()) {
            step();
        }
    }

    private void step() {
        Event next = events.remove();
        now = next.time;
        next.action.run();
    }
}
