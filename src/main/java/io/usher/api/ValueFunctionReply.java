package io.usher.api;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.catalog.ServingSystem;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.policy.Policy;
import io.usher.policy.ValueFunctionView;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;
import org.jspecify.annotations.Nullable;

/** A system's value functions, sampled on a grid. */
@Schema(name = "ValueFunction", description = "The value functions behind the policy, sampled on a grid.")
record ValueFunctionReply(String policy, long revision, List<Rows> tables) {
    /** A spreadsheet would run a cell that starts like this. */
    private static final Pattern FORMULA = Pattern.compile("^(?=[=+@-])");

    @Schema(name = "ValueTable", description = "One value function. Identical servers share one.")
    record Rows(List<String> servers, List<String> columns, List<double[]> rows) {}

    /** @param server keeps only this server's table, if given */
    static ValueFunctionReply of(ServingSystem serving, @Nullable String server, ValueFunctionView.Grid grid) {
        SystemDefinition system = serving.definition();
        Policy policy = serving.policy();
        if (policy.tables().isEmpty()) {
            throw new InvalidInputException(
                    "policy", policy.name() + " has no value function", "Use the policy fpi, ranked or optimal");
        }
        int wanted = server == null ? -1 : system.index().of("server", server);
        List<Rows> tables = new ArrayList<>();
        int room = Limits.TABLE_ROWS;
        for (ValueFunctionView table : policy.tables()) {
            if (server == null || table.servers().contains(wanted)) {
                List<double[]> rows = table.rows().apply(grid).limit(room + 1L).toList();
                room -= rows.size();
                if (room < 0) {
                    throw new InvalidInputException(
                            "points",
                            "gives over " + Limits.TABLE_ROWS + " rows",
                            "Ask for fewer points, a lower max, or one server");
                }
                tables.add(new Rows(
                        table.servers().stream()
                                .map(index -> system.server(index).id())
                                .toList(),
                        table.columns(),
                        rows));
            }
        }
        return new ValueFunctionReply(policy.name(), serving.revision(), tables);
    }

    String csv() throws IOException {
        StringBuilder text = new StringBuilder();
        try (CSVPrinter out = new CSVPrinter(text, CSVFormat.RFC4180)) {
            out.print("servers");
            out.printRecord(tables.get(0).columns().stream().map(ValueFunctionReply::inert));
            for (Rows table : tables) {
                List<String> ids = table.servers();
                String servers = inert(
                        ids.size() > 3 ? ids.get(0) + " and " + (ids.size() - 1) + " more" : String.join(", ", ids));
                for (double[] row : table.rows()) {
                    out.print(servers);
                    out.printRecord(Arrays.stream(row).mapToObj(ValueFunctionReply::number));
                }
            }
        }
        return text.toString();
    }

    private static String inert(String text) {
        return FORMULA.matcher(text).replaceFirst("'");
    }

    private static String number(double value) {
        return value == (int) value ? Integer.toString((int) value) : Double.toString(value);
    }
}
