package io.usher.live.job;

import io.usher.model.collection.BoundedMap;
import io.usher.model.text.ThrottledWarning;
import java.net.InetAddress;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a proxy's X-Forwarded-For can be believed. A proxy that sets the header sets it on every request. So
 * while some come without it, the others carry only their clients' own word, and name nobody.
 */
public final class ForwardedFor {
    /** Each request without the header adds this much doubt, so that one by hand costs little. */
    private static final long DOUBT = TimeUnit.SECONDS.toNanos(5);

    /** After this long without an honest request, a forged name can put nobody back. */
    private static final long LONGEST_DOUBT = TimeUnit.MINUTES.toNanos(1);

    /** A health check has no such header either. It repeats one target, about once a second or less often. */
    private static final long CHECK_INTERVAL = TimeUnit.MILLISECONDS.toNanos(750);

    /** Few sites have more proxies than this. */
    private static final int PROXIES = 256;

    private final LongSupplier clock;
    private final ThrottledWarning warning;
    private final Map<@Nullable InetAddress, Doubt> doubts = new BoundedMap<>(PROXIES);

    /** @param target the hash of the last one that came without the header, at this time */
    private record Doubt(long until, int target, long time) {}

    /** @param clock in nanoseconds */
    public ForwardedFor(LongSupplier clock, Consumer<String> log) {
        this.clock = clock;
        warning = new ThrottledWarning(clock, log);
    }

    /**
     * The client of a request, or null if nothing tells.
     *
     * @param proxy null if its address is not known
     * @param named the last entry of the header, or null if the request has none
     */
    public synchronized @Nullable String client(@Nullable InetAddress proxy, @Nullable String named, String target) {
        long now = clock.getAsLong();
        Doubt doubt = doubts.get(proxy);
        long left = doubt == null ? 0 : Math.max(0, doubt.until - now);
        if (named == null) {
            boolean check = doubt != null && doubt.target == target.hashCode() && now - doubt.time >= CHECK_INTERVAL;
            doubts.put(
                    proxy,
                    new Doubt(now + Math.min(LONGEST_DOUBT, check ? left : left + DOUBT), target.hashCode(), now));
        } else if (left > DOUBT) {
            warning.warn("X-Forwarded-For is ignored, since the proxy leaves it out of other requests."
                    + " For fair shares, have the proxy set it on all of them.");
        }
        return left == 0 ? named : null;
    }
}
