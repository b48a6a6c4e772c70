package io.usher.evaluation;

import static java.util.Objects.requireNonNullElse;

import io.swagger.v3.oas.annotations.media.Schema;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.request.JobReport;
import io.usher.model.request.JobRequest;
import io.usher.model.request.QueueReport;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.QueueKnowledge;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import io.usher.policy.Dispatcher;
import io.usher.policy.Policy;
import io.usher.registry.PolicyRegistry;
import io.usher.value.table.BuildContext;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which of two servers a policy prefers in each state of their queues, beside a plain rule.
 *
 * @param axis the backlogs or counts, of either server
 */
@Schema(
        description =
                "Which of two servers is cheaper in each state. A row is for one state of y; in it, 0 stands for x, 1 for y, and 0.5 for a tie.")
public record DecisionMap(
        List<Double> axis,
        String policy,
        List<List<Double>> choices,
        String baseline,
        List<List<Double>> baselineChoices) {
    private static final int POINTS = 41;
    private static final int MOST_SERVERS = 32;

    @Schema(name = "DecisionMapRequest")
    public record Request(
            @Schema(description = "A server's id.", requiredMode = Schema.RequiredMode.REQUIRED)
            String x,

            @Schema(description = "Another's.", requiredMode = Schema.RequiredMode.REQUIRED)
            String y,

            @Schema(description = "The largest backlog or count. By default, about ten mean service times or 12 jobs.")
            @Nullable
            Double max,

            @Nullable JobRequest job) {
        public Request {
            Require.optional("max", max, Require::positive);
            if (Require.present("x", x).equals(Require.present("y", y))) {
                throw new InvalidInputException("y", "is the same server as x", "Name two servers");
            }
        }
    }

    /** A backlog is one job. Any other server has a queue like the longer of the two. */
    public static DecisionMap of(SystemDefinition system, Policy policy, Request request) {
        Require.size("servers", system.servers().size(), MOST_SERVERS);
        boolean counts = system.observe() == QueueKnowledge.COUNTS;
        double max = requireNonNullElse(
                request.max(), counts ? 12 : SignificantDigits.round(10 * system.meanServiceTime(), 1));
        List<Double> axis = IntStream.range(0, POINTS)
                .mapToObj(i -> counts
                        ? Math.floor(Math.min(max, Limits.COUNT) * i / (POINTS - 1))
                        : SignificantDigits.round(max * i / (POINTS - 1)))
                .distinct()
                .toList();
        Policy rule = PolicyRegistry.build(
                system.withPolicy(counts ? new PolicyDefinition.Jsq(null) : new PolicyDefinition.Lwl(null)),
                new BuildContext());
        return new DecisionMap(
                axis,
                policy.name(),
                choices(system, policy, request, axis),
                rule.name(),
                choices(system, rule, request, axis));
    }

    private static List<List<Double>> choices(
            SystemDefinition system, Policy policy, Request request, List<Double> axis) {
        int x = system.index().of("x", request.x());
        int y = system.index().of("y", request.y());
        JobRequest open =
                requireNonNullElse(request.job(), JobRequest.UNSPECIFIED).anywhere();
        Job job = InvalidInputException.within(
                "job",
                () -> new DecisionRequestReader(system, RequiredState.ofEach(system, false, QueueDetail.NOTHING))
                        .job(open));
        DecisionRequestReader reader = new DecisionRequestReader(system, policy.needs());
        Dispatcher dispatcher = policy.dispatcher(new SplittableRandom(1));
        return axis.stream()
                .map(atY -> axis.stream()
                        .map(atX -> {
                            List<QueueReport> queues = IntStream.range(
                                            0, system.servers().size())
                                    .mapToObj(server -> queue(
                                            system, server, server == x ? atX : server == y ? atY : Math.max(atX, atY)))
                                    .toList();
                            double[] costs = new double[queues.size()];
                            dispatcher
                                    .decide(job, reader.queues(queues))
                                    .actions()
                                    .forEach(action -> costs[action.server()] = action.cost());
                            return Math.abs(costs[x] - costs[y]) <= 1e-9 * Math.abs(costs[x])
                                    ? 0.5
                                    : costs[x] < costs[y] ? 0.0 : 1.0;
                        })
                        .toList())
                .toList();
    }

    private static QueueReport queue(SystemDefinition system, int index, double amount) {
        Server server = system.server(index);
        return system.observe() == QueueKnowledge.COUNTS
                ? new QueueReport(server.id(), (int) amount, null, null, null, null, null)
                : new QueueReport(
                        server.id(),
                        null,
                        null,
                        Collections.nCopies(
                                amount > 0 ? server.workers() : 0, new JobReport(amount, null, null, null, null, null)),
                        null,
                        null,
                        null);
    }
}
