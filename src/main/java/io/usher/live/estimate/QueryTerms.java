package io.usher.live.estimate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.model.collection.BoundedMap;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds the terms of a query that tell a job's size, as action=parse does on /api.php. A term is a parameter's name, or
 * its name and its value. Values can be secrets, so only hashes are kept, under a key that lasts as long as the
 * process. The text of a term comes from the request at hand, and is used only if many clients have sent it.
 */
public final class QueryTerms {
    /** Most terms come once. One that comes in every few hundredth request outlasts them. */
    private static final int REMEMBERED = 8192;

    /** The parameters that choose a route come early. */
    private static final int MOST_PARAMETERS = 12;

    /** A term tells a size once it has this many jobs, whose mean differs from its path's by this factor. */
    private static final int LEAST_JOBS = 8;

    private static final double DIFFERENT = 1.5;

    /** It must also differ by this many standard errors. */
    private static final double SIGNIFICANT = 3;

    /** A term's figures are over this many jobs, as a class's are. */
    private static final int MEMORY = 500;

    /** Clients are counted as bits of a word. One person's devices and addresses do not set this many. */
    private static final int MANY_CLIENTS = 8;

    /** Keys and tokens are longer than these, or have more digits. */
    private static final Pattern NAME = Pattern.compile("[A-Za-z_.-]{1,24}");

    private static final Pattern WORD = Pattern.compile("(?!(.*\\d){4})([\\w./-]|%2[Ff]){0,32}");

    private final int key;
    private final Map<Long, Telling> telling = new ConcurrentHashMap<>();

    /** Only the learner touches it. */
    private final Map<Long, Sizes> sizes = new BoundedMap<>(REMEMBERED, dropped -> telling.remove(dropped.hash));

    /** @param spread the mean of (size / mean)², with an allowance for a small sample */
    private record Telling(double spread, boolean common) {}

    private static final class Sizes {
        final long hash;
        int jobs;
        double mean;
        double square;
        long clients;

        Sizes(long hash) {
            this.hash = hash;
        }

        Sizes add(double work) {
            jobs = Math.min(MEMORY, jobs + 1);
            mean += (work - mean) / jobs;
            square += (work * work - square) / jobs;
            return this;
        }

        double variance() {
            return Math.max(0, square - mean * mean);
        }
    }

    /** @param term the one that tells most of the job's size, fit to be shown, or null if none does */
    public record Reading(List<Long> hashes, @Nullable String term) {}

    QueryTerms(int key) {
        this.key = key;
    }

    /** Any thread may ask. A term counts apart for each path. */
    Reading read(String path, String query) {
        List<Long> hashes = new ArrayList<>();
        String best = null;
        double least = Double.POSITIVE_INFINITY;
        String[] parameters = StringUtils.split(query, '&');
        for (int i = 0; i < Math.min(MOST_PARAMETERS, parameters.length); i++) {
            String name = StringUtils.substringBefore(parameters[i], '=');
            for (String term : name.equals(parameters[i]) ? List.of(name) : List.of(name + "=", parameters[i])) {
                long hash = hash(path, term);
                Telling known = telling.get(hash);
                if (known != null && known.spread < least) {
                    least = known.spread;
                    best = shown(term, hash, known.common);
                }
                if (!hashes.contains(hash)) {
                    hashes.add(hash);
                }
            }
        }
        return new Reading(hashes, best);
    }

    /** What may be a secret is replaced by four digits of its hash. A word without = may be a value too. */
    private static String shown(String term, long hash, boolean common) {
        int value = term.indexOf('=') + 1;
        boolean named = value == 0 || NAME.matcher(term).region(0, value - 1).matches();
        boolean plain = value == term.length()
                || (common && WORD.matcher(term.substring(value)).matches());
        return named && plain
                ? term
                : (named ? term.substring(0, value) : "") + "~" + HexFormat.of().toHexDigits((short) hash);
    }

    /** Takes every job of a path, whether or not it has a query. */
    void learn(String path, List<Long> hashes, @Nullable String client, double work) {
        Sizes all = sizes.computeIfAbsent(hash(path, ""), Sizes::new).add(work);
        for (long hash : hashes) {
            Sizes term = sizes.computeIfAbsent(hash, Sizes::new).add(work);
            term.clients |= client == null ? 0 : 1L << client.hashCode();
            double error = Math.sqrt(Math.max(all.variance(), term.variance()) / term.jobs);
            if (term.jobs >= LEAST_JOBS
                    && Math.abs(Math.log(term.mean / all.mean)) > Math.log(DIFFERENT)
                    && Math.abs(term.mean - all.mean) > SIGNIFICANT * error) {
                double spread = term.square / (term.mean * term.mean) * (1 + 1.0 / term.jobs);
                telling.put(hash, new Telling(spread, Long.bitCount(term.clients) >= MANY_CLIENTS));
            } else {
                telling.remove(hash);
            }
        }
    }

    private long hash(String path, String term) {
        byte[] bytes = term.getBytes(UTF_8);
        return MurmurHash3.hash128x64(bytes, 0, bytes.length, key ^ path.hashCode())[0];
    }
}
