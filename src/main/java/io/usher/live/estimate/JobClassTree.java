package io.usher.live.estimate;

import static java.util.Objects.requireNonNull;

import io.usher.model.collection.BoundedMap;
import io.usher.model.text.SignificantDigits;
import io.usher.model.traffic.JobClassName;
import io.usher.model.validation.Limits;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The classes of jobs, as a tree of their names' segments, then a term of the query, and the method last. Where a node
 * has very many children, as with a slug in a path, further ones share a wildcard branch, and each whole name hangs
 * below that. The number of nodes is bounded, and the least recently used go first.
 */
final class JobClassTree {
    /** Few sites have more routes than this under one prefix, while slugs soon pass it. */
    private static final int MOST_CHILDREN = 64;

    /**
     * A name below a wildcard, or a method, is listed by itself once it has this many jobs and differs by this factor.
     */
    private static final int LISTED_SAMPLES = 10;

    private static final double LISTED_FACTOR = 1.5;

    /** A class takes a node for its path and one for its method, and shares those of its prefixes. */
    private static final int MOST_NODES = 3 * Limits.LEARNED_CLASSES;

    private final JobClassNode root = new JobClassNode("", null);
    private final Map<String, JobClassNode> nodes = new ConcurrentHashMap<>();

    /** The same nodes in the order of their use. Only the learner touches it. */
    private final Map<String, JobClassNode> used = new BoundedMap<>(MOST_NODES, node -> nodes.remove(node.name));

    JobClassNode root() {
        return root;
    }

    /** The node of this class or, if it has none yet, the nearest one above it. Any thread may ask. */
    JobClassNode nearest(String name) {
        JobClassNode known = nodes.get(name);
        return known != null ? known : descend(name, false);
    }

    /** The node that has all the jobs of this class's path, whatever their method and query. Any thread may ask. */
    JobClassNode path(String name) {
        JobClassNode node = nearest(name);
        while (node.parent != null && (isClass(node) || node.name.indexOf('?') >= 0)) {
            node = node.parent;
        }
        return node;
    }

    /** The node of this class, which is made if need be. */
    JobClassNode open(String name) {
        JobClassNode known = nodes.get(name);
        JobClassNode leaf = known != null ? known : descend(name, true);
        // An ancestor counts as used later than its descendants, so that it outlasts them.
        for (JobClassNode node = leaf; node != null; node = node.parent) {
            used.get(node.name);
        }
        return leaf;
    }

    private JobClassNode descend(String name, boolean create) {
        int mark = name.indexOf(JobClassName.METHOD_MARK);
        int query = name.startsWith("/") ? name.lastIndexOf('?', mark) : -1;
        int pathEnd = query < 0 ? mark : query;
        JobClassNode node = root;
        for (int start = 0; start < mark; ) {
            int slash = name.indexOf('/', start + 1);
            int end = start == query ? mark : slash < 0 || slash > pathEnd ? pathEnd : slash;
            String prefix = node.name + name.substring(start, end);
            if (start != query && node.children.get() >= MOST_CHILDREN && !nodes.containsKey(prefix)) {
                prefix = node.name + (name.charAt(start) == '/' ? "/" : "") + JobClassName.WILDCARD;
            }
            JobClassNode next = create ? child(node, prefix) : nodes.get(prefix);
            if (next == null) {
                return node;
            }
            node = next;
            start = end;
        }
        String general = node.name + name.substring(mark);
        if (!create) {
            return nodes.getOrDefault(general, node);
        }
        node = child(node, general);
        return general.equals(name) ? node : child(node, name);
    }

    private JobClassNode child(JobClassNode parent, String name) {
        JobClassNode node = used.get(name);
        if (node == null) {
            node = new JobClassNode(name, parent);
            parent.children.incrementAndGet();
            nodes.put(name, node);
            used.put(name, node);
        }
        return node;
    }

    /** Every node, each after its parent. */
    List<JobClassNode.Saved> save() {
        return Stream.concat(
                        Stream.of(root), used.values().stream().sorted(Comparator.comparingInt(JobClassTree::depth)))
                .map(JobClassNode::save)
                .toList();
    }

    private static int depth(JobClassNode node) {
        return node.parent == null ? 0 : 1 + depth(node.parent);
    }

    /** A node whose parent had been dropped is left out. */
    void restore(List<JobClassNode.Saved> saved) {
        for (JobClassNode.Saved node : saved) {
            JobClassNode parent = node.parent() == null || node.parent().isEmpty() ? root : nodes.get(node.parent());
            if (parent != null) {
                (node.parent() == null ? root : child(parent, node.name())).restore(node);
            }
        }
    }

    static boolean isClass(JobClassNode node) {
        return node.name.indexOf(JobClassName.METHOD_MARK) >= 0;
    }

    /** The classes by name. Those that are merged are listed as one. */
    List<ClassEstimate> estimates(UnaryOperator<String> shown) {
        Map<String, ClassEstimate> listed = new TreeMap<>();
        for (JobClassNode node : used.values()) {
            if (isClass(node) && node.model.samples() > 0) {
                JobClassNode parent = requireNonNull(node.parent);
                boolean apart = node.model.samples() >= LISTED_SAMPLES
                        && Math.abs(Math.log(node.model.mean() / parent.model.mean())) > Math.log(LISTED_FACTOR);
                if (apart || !isClass(parent)) {
                    String[] parts = shown.apply(node.name).split("\n", -1);
                    String name = apart ? (parts[1] + " " + parts[0]).strip() : parts[0];
                    listed.merge(
                            name,
                            new ClassEstimate(name, node.model.samples(), node.model.mean()),
                            JobClassTree::merged);
                }
            }
        }
        listed.remove("");
        return listed.values().stream()
                .limit(Limits.LEARNED_CLASSES)
                .map(each -> new ClassEstimate(each.name(), each.samples(), SignificantDigits.round(each.meanSize())))
                .toList();
    }

    private static ClassEstimate merged(ClassEstimate one, ClassEstimate other) {
        long samples = one.samples() + other.samples();
        return new ClassEstimate(
                one.name(),
                samples,
                one.meanSize() + (other.meanSize() - one.meanSize()) * (double) other.samples() / (double) samples);
    }
}
