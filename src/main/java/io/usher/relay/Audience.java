package io.usher.relay;

import java.net.InetAddress;

/** Who can connect to an address, from the fewest to the most. */
enum Audience {
    SOME_USERS("only some users of this machine"),
    MACHINE("every user of this machine"),
    NETWORK("the private network"),
    INTERNET("the internet");

    private final String words;

    Audience(String words) {
        this.words = words;
    }

    static Audience of(InetAddress address) {
        if (address.isLoopbackAddress()) {
            return MACHINE;
        }
        // Java does not count fc00::/7 as private, or the 100.64.0.0/10 of many clusters.
        byte[] bytes = address.getAddress();
        return address.isSiteLocalAddress()
                        || address.isLinkLocalAddress()
                        || address.isAnyLocalAddress()
                        || (bytes.length == 4 ? bytes[0] == 100 && (bytes[1] & 0xC0) == 64 : (bytes[0] & 0xFE) == 0xFC)
                ? NETWORK
                : INTERNET;
    }

    @Override
    public String toString() {
        return words;
    }
}
