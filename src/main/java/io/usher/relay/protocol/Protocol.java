package io.usher.relay.protocol;

import io.usher.model.text.KebabCase;

/** What a relay speaks, to its clients and to its servers alike. */
public enum Protocol {
    HTTP,
    FASTCGI,
    UWSGI;

    /** @param keepAlive whether servers are asked to keep their connections open */
    public PartReader requestReader(Peer peer, boolean keepAlive) {
        return switch (this) {
            case HTTP -> new HttpRequestReader(peer, keepAlive);
            case FASTCGI -> new FastCgiRequestReader(peer, keepAlive);
            case UWSGI -> new UwsgiRequestReader(peer);
        };
    }

    @Override
    public String toString() {
        return KebabCase.of(this);
    }
}
