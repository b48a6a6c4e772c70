package io.usher;

import io.usher.cli.Commands;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.context.properties.ConfigurationPropertiesScan;

/** Runs a command, or starts the service. */
@SpringBootApplication(proxyBeanMethods = false)
@ConfigurationPropertiesScan
public class Usher {
    public static void main(String[] args) {
        List<String> settings = new ArrayList<>();
        if (Commands.wanted(args)) {
            int exit = Commands.run(args, System.in, System.out, System.err, settings::addAll);
            if (settings.isEmpty()) {
                System.exit(exit);
            }
        } else {
            settings.addAll(List.of(args));
        }
        OutOfMemoryExit.install();
        SpringApplication.run(Usher.class, settings.toArray(String[]::new));
    }
}
