package io.usher.model.traffic;

import org.jspecify.annotations.Nullable;

/**
 * Brings the name of a route or class into one form: the path with its ids masked, then a line break and the method.
 */
public final class JobClassName {
    public static final String WILDCARD = "*";

    /** No name holds a line break, so it can set the method apart. */
    public static final char METHOD_MARK = '\n';

    /** These bound the memory and the time that one name takes. Routes seldom differ past them. */
    private static final int MOST_SEGMENTS = 8;

    private static final int LONGEST_NAME = 160;
    private static final int LONGEST_METHOD = 10;

    private JobClassName() {}

    /** Takes a plain name, a path with or without its query, or a method and a path such as "GET /orders/7". */
    public static String of(@Nullable String given) {
        String name = given == null
                ? ""
                : given.substring(0, Math.min(given.length(), LONGEST_NAME)).replace(METHOD_MARK, ' ');
        int space = name.indexOf(" /");
        boolean hasMethod = space > 0 && space <= LONGEST_METHOD && name.charAt(0) != '/';
        String path = hasMethod ? name.substring(space + 1) : name;
        return (path.startsWith("/") ? route(path) : path) + METHOD_MARK + (hasMethod ? name.substring(0, space) : "");
    }

    /** The same for a name whose query is only a term that tells its size, which is kept. */
    public static String withTerm(@Nullable String given) {
        String name = of(given);
        int query = given == null || !name.startsWith("/") ? -1 : given.indexOf('?');
        int mark = name.indexOf(METHOD_MARK);
        return given == null || query < 0
                ? name
                : name.substring(0, mark) + given.substring(query).replace(METHOD_MARK, ' ') + name.substring(mark);
    }

    /** A name that {@link #of} has given, as people write it: "GET /orders/*". */
    public static String readableForm(String name) {
        int mark = name.indexOf(METHOD_MARK);
        return (name.substring(mark + 1) + " " + name.substring(0, mark)).strip();
    }

    private static String route(String path) {
        int query = path.indexOf('?');
        int length = query < 0 ? path.length() : query;
        StringBuilder route = new StringBuilder();
        for (int start = 1, segments = 0; start <= length && segments < MOST_SEGMENTS; segments++) {
            int slash = path.indexOf('/', start);
            int end = slash < 0 || slash > length ? length : slash;
            route.append('/');
            if (isId(path, start, end)) {
                route.append(WILDCARD);
            } else {
                route.append(path, start, end);
            }
            start = end + 1;
        }
        return route.toString();
    }

    /** An id is all digits, or long with several digits, as a UUID or a hash is. */
    private static boolean isId(String path, int start, int end) {
        int digits = 0;
        for (int i = start; i < end; i++) {
            digits += Character.isDigit(path.charAt(i)) ? 1 : 0;
        }
        return digits > 0 && (digits == end - start || (digits > 3 && end - start >= 12));
    }
}
