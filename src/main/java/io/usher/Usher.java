package io.usher;

import io.usher.cli.Commands;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationPropertiesScan;

/** Runs a command, or starts the service. */
@SpringBootApplication(proxyBeanMethods = false)
@ConfigurationPropertiesScan
public class Usher {
    public static void main(String[] args) {
        if (Commands.wanted(args)) {
            System.exit(Commands.run(args, System.in, System.out, System.err));
        }
        OutOfMemoryExit.install();
        SpringApplication.run(Usher.class, args);
    }
}
