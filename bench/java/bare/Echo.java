package bare;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RestController;
import tools.jackson.databind.JsonNode;

/** The baseline for decisions over HTTP: a controller that echoes JSON, outside the packages that Usher scans. */
@EnableAutoConfiguration
@RestController
public class Echo {
    public static void main(String[] arguments) {
        SpringApplication.run(Echo.class, arguments);
    }

    @PostMapping("/echo")
    JsonNode echo(@RequestBody JsonNode body) {
        return body;
    }
}
