package io.usher.live.estimate;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.job.NameWords;
import io.usher.live.job.NameWords.Word;
import io.usher.live.job.ReceivedJob;
import io.usher.model.collection.BoundedMap;
import io.usher.model.traffic.JobClassName;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which {@link NameWords} may be shown and stored in the clear: those that many clients have sent, and those of
 * the operator's own. Until then it keeps only a word's hash. It serves one thread at a time.
 *
 * <p>While nothing tells clients apart, a plain word that often leads a path is taken to be the site's. Users' own
 * words stand further on. That is withdrawn once many clients have been named.
 */
public final class CommonWords {
    /** Most words come once. One that comes in every few hundredth request outlasts them. */
    private static final int REMEMBERED = 8192;

    /** Clients are counted as bits of a word. One person's devices and addresses do not set this many. */
    private static final int MANY_CLIENTS = 8;

    /** A link that one person follows, or tries again, comes less often than this. */
    private static final int OFTEN = 20;

    /** A key that many clients share is longer than this, or has more digits. An escape counts as one character. */
    private static final Pattern NO_KEY = Pattern.compile("(?!(.*\\d){4})[^@]{1,32}");

    private static final Pattern ESCAPE = Pattern.compile("%(?!40)\\p{XDigit}{2}");

    /** One or two short words in lower case, perhaps with a file's ending, or a version such as v2. */
    private static final Pattern PLAIN = Pattern.compile("[a-z]{1,12}([_-][a-z]{1,12})?(\\.[a-z]{2,4})?|[a-z]\\d");

    /** The word after one of these still leads its path. */
    private static final Pattern PREFIX = Pattern.compile("api|v\\d");

    private final String secret;
    private final Map<String, Senders> senders = new BoundedMap<>(REMEMBERED);

    /** These three are by hash. */
    private final Map<String, String> common = new BoundedMap<>(REMEMBERED);

    private final Map<String, String> frequent = new BoundedMap<>(REMEMBERED);
    private final Map<String, String> declared = new HashMap<>();
    private long clients;

    private static final class Senders {
        long clients;
        int unnamedJobs;
    }

    public CommonWords(String secret) {
        this.secret = secret;
    }

    /** Takes the classes and the routes that the system's definition names. */
    public void declare(Stream<String> names) {
        List<Word> words = new ArrayList<>();
        names.forEach(name -> NameWords.hashed(JobClassName.of(name), secret, words));
        declared.clear();
        words.forEach(word -> declared.put(word.hash(), word.text()));
    }

    /** @param name that of the job's class */
    public void saw(ReceivedJob job, String name) {
        String client = job.request().client();
        long bit = client == null ? 0 : 1L << client.hashCode();
        clients |= bit;
        for (Word word : job.words()) {
            if (common.get(word.hash()) != null) {
                continue;
            }
            Senders from = senders.computeIfAbsent(word.hash(), hash -> new Senders());
            boolean another = (from.clients & bit) != bit;
            from.clients |= bit;
            if (another
                    && many(from.clients)
                    && NO_KEY.matcher(ESCAPE.matcher(word.text()).replaceAll("%"))
                            .matches()) {
                common.put(word.hash(), word.text());
            } else if (job.unnamed() && ++from.unnamedJobs % OFTEN == 0) {
                cameOften(name, job.words(), word);
            }
        }
    }

    private static boolean many(long clients) {
        return Long.bitCount(clients) >= MANY_CLIENTS;
    }

    /** @param words all of the name's, in their order */
    private void cameOften(String name, List<Word> words, Word word) {
        List<Word> before = words.subList(0, words.indexOf(word));
        String start = before.stream().map(prefix -> prefix.hash() + "/").collect(Collectors.joining()) + word.hash();
        if (name.startsWith(start, name.startsWith("/") ? 1 : 0)
                && before.stream()
                        .allMatch(prefix -> PREFIX.matcher(prefix.text()).matches())
                && PLAIN.matcher(word.text()).matches()) {
            frequent.put(word.hash(), word.text());
        }
    }

    /** A name of hashes, with those words in the clear that may be. */
    public String shown(String name) {
        return NameWords.replace(name, hash -> {
            String text = declared.getOrDefault(hash, common.get(hash));
            return requireNonNullElse(text == null && !many(clients) ? frequent.get(hash) : text, hash);
        });
    }

    /** The sizes under the names with which they may be stored. */
    public SavedSizes toStore(SavedSizes sizes) {
        Set<String> words = new TreeSet<>();
        for (JobClassNode.Saved node : sizes.classes()) {
            NameWords.replace(node.name(), hash -> {
                String text = common.get(hash);
                if (text != null) {
                    words.add(text);
                }
                return hash;
            });
        }
        return sizes.renamed(this::shown, List.copyOf(words));
    }

    /** Stored sizes under their names of hashes. Where all words were stored, only the jobs tell which are frequent. */
    public SavedSizes fromStore(SavedSizes sizes) {
        @Nullable List<String> listed = sizes.commonWords();
        requireNonNullElse(listed, List.<String>of())
                .forEach(text -> common.put(NameWords.word(text, secret).hash(), text));
        for (JobClassNode.Saved node : sizes.classes()) {
            if (listed != null || node.sizes().samples() >= OFTEN) {
                List<Word> words = new ArrayList<>();
                String name = NameWords.hashed(node.name(), secret, words);
                words.forEach(word -> cameOften(name, words, word));
            }
        }
        return sizes.renamed(name -> NameWords.hashed(name, secret, new ArrayList<>()), listed);
    }
}
