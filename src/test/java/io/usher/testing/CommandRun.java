package io.usher.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.usher.cli.Commands;
import io.usher.document.JacksonMappers;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** One run of the command line. A command that would start the service prints its settings. */
public record CommandRun(int exit, String out, String err) {
    public static CommandRun run(Object... arguments) {
        return withInput("", arguments);
    }

    public static CommandRun withInput(String input, Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        int exit = Commands.run(
                Stream.of(arguments).map(String::valueOf).toArray(String[]::new),
                new ByteArrayInputStream(input.getBytes(UTF_8)),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                settings -> out.writeBytes(String.join(" ", settings).getBytes(UTF_8)));
        return new CommandRun(exit, out.toString(UTF_8), err.toString(UTF_8));
    }

    public JsonNode json() {
        assertThat(exit).as(err).isZero();
        return JacksonMappers.JSON.readTree(out);
    }

    /** A comparison's row. */
    public JsonNode result(String policy) {
        return json().path("results")
                .valueStream()
                .filter(result -> result.path("policy").asString().equals(policy))
                .findFirst()
                .orElseThrow();
    }
}
