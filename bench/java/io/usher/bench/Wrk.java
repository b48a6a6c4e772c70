package io.usher.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.usher.testing.ExternalTools;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One run of wrk, in which no request failed. */
record Wrk(double perSecond, double medianMicros) {
    private static final Pattern RESULT = Pattern.compile("(?s)50%\\s+([\\d.]+)(us|ms|s).*Requests/sec:\\s+([\\d.]+)");

    static Wrk run(String url, int connections, int seconds, String... options) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                ExternalTools.require("wrk").toString(), "-t1", "-c" + connections, "-d" + seconds, "--latency", url));
        command.addAll(List.of(options));
        String output = new String(
                new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .start()
                        .getInputStream()
                        .readAllBytes(),
                UTF_8);
        Matcher result = RESULT.matcher(output);
        if (!result.find() || output.contains("Non-2xx")) {
            throw new IllegalStateException(output);
        }
        double micros = Math.pow(1000, List.of("us", "ms", "s").indexOf(result.group(2)));
        return new Wrk(Double.parseDouble(result.group(3)), micros * Double.parseDouble(result.group(1)));
    }
}
