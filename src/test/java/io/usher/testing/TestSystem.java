package io.usher.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.usher.document.Documents;
import io.usher.model.request.DecisionInput;
import io.usher.model.request.DecisionRequest;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.state.PlainJob;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.model.system.SystemDefinition;
import io.usher.policy.Analysis;
import io.usher.policy.Decision;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.value.table.BuildContext;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A system and its policy, from YAML, without the service. */
public record TestSystem(SystemDefinition system, Policy policy, Dispatcher dispatcher) {
    public static TestSystem of(String yaml, Object... arguments) {
        return of(definition(yaml, arguments));
    }

    public static TestSystem of(SystemDefinition system) {
        Policy policy = PolicyRegistry.build(system, new BuildContext());
        return new TestSystem(system, policy, policy.dispatcher(new SplittableRandom(1)));
    }

    public static SystemDefinition definition(String yaml, Object... arguments) {
        return read(String.format(Locale.ROOT, yaml, arguments), SystemDefinition.class);
    }

    public static <T> T read(String yaml, Class<T> type) {
        return Documents.read(yaml.getBytes(UTF_8), "yaml", type);
    }

    /** A list of servers s0, s1, … that each have the given fields. */
    public static String servers(int count, String fields) {
        return IntStream.range(0, count)
                .mapToObj(i -> "{id: s" + i + (fields.isEmpty() ? "" : ", " + fields) + "}")
                .collect(Collectors.joining(", ", "[", "]"));
    }

    /** One FCFS queue per backlog. */
    public static List<QueueState> backlogs(double... backlogs) {
        return Arrays.stream(backlogs)
                .mapToObj(backlog -> backlog == 0 ? QueueSnapshot.EMPTY : queue(backlog))
                .toList();
    }

    public static List<QueueState> counts(int... counts) {
        return Arrays.stream(counts)
                .<QueueState>mapToObj(count -> new QueueSnapshot(count, count, count, List.of()))
                .toList();
    }

    /** Jobs with these remaining times and unit holding costs, the oldest in service. */
    public static QueueState queue(double... remaining) {
        return QueueSnapshot.of(
                IntStream.range(0, remaining.length)
                        .mapToObj(i -> new QueuedJob(remaining[i], remaining[i], 1, 0, i == 0))
                        .toList(),
                1);
    }

    public Analysis analysis() {
        return policy.analysis();
    }

    public Decision decide(String request) {
        DecisionInput input =
                new DecisionRequestReader(system, policy.needs()).read(read(request, DecisionRequest.class));
        return dispatcher.decide(input.job(), input.queues());
    }

    public Decision decide(double size, List<QueueState> queues) {
        return dispatcher.decide(new PlainJob(size, 1, 0), queues);
    }

    /** The id of the server chosen. */
    public String choose(String request) {
        return system.server(decide(request).server()).id();
    }

    /** By server. */
    public static double[] costs(Decision decision) {
        double[] costs = new double[decision.actions().size()];
        decision.actions().forEach(action -> costs[action.server()] = action.cost());
        return costs;
    }

    /** A list of servers s0, s1, … at these addresses. */
    public static String serversAt(List<String> addresses) {
        return IntStream.range(0, addresses.size())
                .mapToObj(i -> "{id: s" + i + ", address: '" + addresses.get(i) + "'}")
                .collect(Collectors.joining(", ", "[", "]"));
    }
}
