package io.usher.live.job;

import io.netty.util.NetUtil;
import java.util.Arrays;
import java.util.HexFormat;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * All that is kept of a client's address or key.
 *
 * @param pseudonym the same on every instance that has the same secret
 * @param network the /24 or /48 that an address is in, or null for a key
 */
public record ClientName(String pseudonym, @Nullable String network) {
    /** Among the clients that are remembered at once, two share so many bytes less than once in a million times. */
    private static final int BYTES = 6;

    /** One subscriber has all the IPv6 addresses that start with the same eight bytes. */
    private static final int SUBSCRIBER = 8;

    private static final int IPV6_NETWORK = 6;

    /** Each proxy adds to a header such as X-Forwarded-For, so only its last entry is not the client's own word. */
    public static @Nullable String inHeader(@Nullable String value) {
        return value == null ? null : StringUtils.stripToNull(value.substring(value.lastIndexOf(',') + 1));
    }

    public static ClientName of(String given, String secret) {
        byte[] address = NetUtil.createByteArrayFromIpAddressString(withoutPort(given));
        if (address == null) {
            return hashed(given, null, secret);
        }
        String text = NetUtil.bytesToIpAddress(address);
        // A socket that takes both kinds of address writes an IPv4 one as ::ffff:a.b.c.d.
        if (address.length == 4 || text.matches("::ffff:\\w+:\\w+")) {
            String four = NetUtil.bytesToIpAddress(address, address.length - 4, 4);
            return hashed(four, StringUtils.substringBeforeLast(four, ".") + ".0/24", secret);
        }
        return hashed(start(address, SUBSCRIBER), start(address, IPV6_NETWORK) + "/48", secret);
    }

    /** Some balancers write the client's port too, which is another for each connection. */
    private static String withoutPort(String text) {
        int colon = text.lastIndexOf(':');
        return colon > 0 && (colon == text.indexOf(':') || text.charAt(colon - 1) == ']')
                ? text.substring(0, colon)
                : text;
    }

    private static String start(byte[] address, int bytes) {
        return NetUtil.bytesToIpAddress(Arrays.copyOf(Arrays.copyOf(address, bytes), address.length));
    }

    private static ClientName hashed(String name, @Nullable String network, String secret) {
        return new ClientName(HexFormat.of().formatHex(DigestUtils.sha256(secret + name), 0, BYTES), network);
    }
}
