package io.usher.live.estimate;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.model.collection.BoundedMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.commons.codec.digest.MurmurHash3;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Finds the terms of a query that tell a job's size, as action=parse does on /api.php. A term is a parameter's name, or
 * its name and its value. Values can be secrets, so only hashes are kept, under a key that lasts as long as the
 * process. The text of a term comes from the request at hand.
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

    private final int key;

    /** For each term that tells a size, the mean of (size / mean)², with an allowance for a small sample. */
    private final Map<Long, Double> telling = new ConcurrentHashMap<>();

    /** Only the learner touches it. */
    private final Map<Long, Sizes> sizes = new BoundedMap<>(REMEMBERED, dropped -> telling.remove(dropped.hash));

    private static final class Sizes {
        final long hash;
        int jobs;
        double mean;
        double square;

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

    /** @param term the one that tells most of the job's size, or null if none does */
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
                Double known = telling.get(hash);
                if (known != null && known < least) {
                    least = known;
                    best = term;
                }
                if (!hashes.contains(hash)) {
                    hashes.add(hash);
                }
            }
        }
        return new Reading(hashes, best);
    }

    /** Takes every job of a path, whether or not it has a query. */
    void learn(String path, List<Long> hashes, double work) {
        Sizes all = sizes.computeIfAbsent(hash(path, ""), Sizes::new).add(work);
        for (long hash : hashes) {
            Sizes term = sizes.computeIfAbsent(hash, Sizes::new).add(work);
            double error = Math.sqrt(Math.max(all.variance(), term.variance()) / term.jobs);
            if (term.jobs >= LEAST_JOBS
                    && Math.abs(Math.log(term.mean / all.mean)) > Math.log(DIFFERENT)
                    && Math.abs(term.mean - all.mean) > SIGNIFICANT * error) {
                double spread = term.square / (term.mean * term.mean) * (1 + 1.0 / term.jobs);
                telling.put(hash, spread);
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
