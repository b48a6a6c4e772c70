package io.usher.testing;

import io.usher.model.system.SystemDefinition;
import io.usher.proxy.ProxyConfigTemplate;
import java.util.ArrayList;
import java.util.List;

/** The options of a printed config, with the defaults of the command. */
public final class TestConfig {
    public final List<String> warnings = new ArrayList<>();

    private final String name;
    private final SystemDefinition system;
    private int usherPort = 8080;
    private String token;
    private String dnsServer;
    private String clientHeader;

    public TestConfig(String name, SystemDefinition system) {
        this.name = name;
        this.system = system;
    }

    public TestConfig usherPort(int port) {
        usherPort = port;
        return this;
    }

    public TestConfig token(String given) {
        token = given;
        return this;
    }

    public TestConfig clientHeader(String name) {
        clientHeader = name;
        return this;
    }

    public TestConfig dnsPort(int port) {
        dnsServer = "127.0.0.1:" + port;
        return this;
    }

    public ProxyConfigTemplate on(int port) {
        return on("127.0.0.1:" + port);
    }

    public ProxyConfigTemplate on(String listen) {
        return new ProxyConfigTemplate(
                name,
                system,
                listen,
                "127.0.0.1:" + usherPort,
                token,
                "usher.lua",
                false,
                clientHeader,
                dnsServer,
                null,
                warnings::add);
    }
}
