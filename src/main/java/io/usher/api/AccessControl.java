package io.usher.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.usher.model.validation.InvalidInputException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.HandlerMapping;

/**
 * Who may call. With a token, whoever has it. Without one, anyone may read the systems and ask for stateless decisions.
 * All else is only for programs on this machine, and a web page in a browser here is not one of them.
 */
public final class AccessControl {
    public static final String TOKEN_HEADER = "X-Usher-Token";

    private static final Pattern TOKEN = Pattern.compile("[A-Za-z0-9._~+/=-]{1,512}");
    private static final String SYSTEM = "/v1/systems/{name}";
    private static final Set<String> OPEN_TO_READ = Set.of("/v1/systems", SYSTEM, SYSTEM + "/value-function");
    private static final Set<String> STATELESS =
            Set.of(SYSTEM + "/decisions", SYSTEM + "/decision-map", SYSTEM + "/reschedules");
    private static final String BEARER = "Bearer ";
    private static final String FETCH_SITE = "Sec-Fetch-Site";

    /** Names that no outsider's DNS can point at this machine. */
    private static final Pattern OWN_HOST =
            Pattern.compile("(?i)(localhost|[^:]*\\.localhost|[\\d.]+|\\[[\\p{XDigit}:.]+])(:\\d+)?");

    private final byte @Nullable [] token;
    private final boolean readOnly;

    /** @param readOnly whether systems may come only from files */
    public AccessControl(@Nullable String token, boolean readOnly) {
        this.token =
                token == null ? null : checked("usher.token", token.strip()).getBytes(UTF_8);
        this.readOnly = readOnly;
    }

    /** A token is safe in a header and in a proxy's config. */
    public static String checked(String field, String token) {
        if (!TOKEN.matcher(token).matches()) {
            throw new InvalidInputException(
                    field,
                    "is empty or has unusual characters",
                    "Use letters, digits and - . _ ~ + / =, or leave it out");
        }
        return token;
    }

    /** Whether a datagram from this address, with this token, counts. */
    public boolean admits(InetAddress sender, @Nullable String given) {
        return sender.isLoopbackAddress() || matches(given);
    }

    private boolean matches(@Nullable String given) {
        return token != null
                && given != null
                && MessageDigest.isEqual(token, given.strip().getBytes(UTF_8));
    }

    /**
     * @param local whether, without a token, it is only for programs on this machine
     * @throws ApiException if it may not
     */
    public void check(HttpServletRequest request, boolean local) {
        if (token != null) {
            String authorization = requireNonNullElse(request.getHeader(HttpHeaders.AUTHORIZATION), "");
            boolean bearer = authorization.regionMatches(true, 0, BEARER, 0, BEARER.length())
                    && matches(authorization.substring(BEARER.length()));
            if (!bearer && !matches(request.getHeader(TOKEN_HEADER))) {
                throw new ApiException(
                        HttpStatus.UNAUTHORIZED,
                        "The token is missing or wrong",
                        "Send Authorization: Bearer with the value of usher.token");
            }
        } else if (local) {
            String address = request.getRemoteAddr();
            if (!address.startsWith("127.") && !address.equals("0:0:0:0:0:0:0:1")) {
                throw new ApiException(
                        HttpStatus.FORBIDDEN,
                        "Without a token, only callers on loopback may do this",
                        "Set usher.token, and send it");
            }
            if (fromWebPage(request)) {
                throw new ApiException(
                        HttpStatus.FORBIDDEN,
                        "The request comes from another site's page, or through another host name",
                        "Call localhost or 127.0.0.1 directly, or set usher.token");
            }
        }
    }

    private static boolean fromWebPage(HttpServletRequest request) {
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        String site = request.getHeader(FETCH_SITE);
        String host = requireNonNullElse(request.getHeader(HttpHeaders.HOST), "localhost");
        return !OWN_HOST.matcher(host).matches()
                || (origin != null && !origin.equalsIgnoreCase(request.getScheme() + "://" + host))
                || (site != null && !site.equals("same-origin") && !site.equals("none"));
    }

    /** Guards the routes under /v1. It goes by the route that matched, so no spelling of a path gets round it. */
    HandlerInterceptor interceptor() {
        return new HandlerInterceptor() {
            @Override
            public boolean preHandle(HttpServletRequest request, HttpServletResponse response, Object handler) {
                String route = String.valueOf(request.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE));
                boolean reading =
                        request.getMethod().equals("GET") || request.getMethod().equals("HEAD");
                check(request, !(reading ? OPEN_TO_READ : STATELESS).contains(route));
                if (readOnly && !reading && route.equals(SYSTEM)) {
                    throw new ApiException(
                            HttpStatus.FORBIDDEN,
                            "Systems cannot be changed through the API, since usher.read-only is set",
                            "Change the files in usher.systems-dir");
                }
                return true;
            }
        };
    }
}
