package io.usher.model.request;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Server;
import io.usher.model.server.ServerIndex;
import io.usher.model.state.Job;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Fills in a job's defaults. Faults are named from within the job. */
final class JobRequestReader {
    private final SystemDefinition system;
    private final ServerIndex index;
    private final JobClassIndex classes;

    JobRequestReader(SystemDefinition system, ServerIndex index, JobClassIndex classes) {
        this.system = system;
        this.index = index;
        this.classes = classes;
    }

    /** The servers that the job itself allows. */
    boolean[] eligible(JobRequest request) {
        boolean[] eligible = new boolean[system.servers().size()];
        List<String> ids = request.eligible();
        if (ids == null) {
            Arrays.fill(eligible, true);
        } else {
            for (int i = 0; i < ids.size(); i++) {
                eligible[index.of("eligible[" + i + "]", ids.get(i))] = true;
            }
        }
        return eligible;
    }

    Job read(JobRequest request, boolean[] eligible, RequiredState needs) {
        JobDefaults defaults = classes.of(request.jobClass());
        Map<String, Double> times = requireNonNullElse(request.serviceTimes(), Map.of());
        boolean sized = request.size() != null || request.jobClass() != null;
        if (needs.size() && !sized && times.isEmpty()) {
            throw new InvalidInputException(
                    "size", "is missing, and the policy needs it", "Give the job's size, or its serviceTimes");
        }
        double size = request.size() == null ? impliedSize(times, defaults) : request.size();
        double[] serviceTimes = byPosition("serviceTimes", times);
        double[] holdingCosts = byPosition("holdingCosts", request.holdingCosts());
        for (int s = 0; s < eligible.length; s++) {
            Server server = system.server(s);
            boolean timed = !Double.isNaN(serviceTimes[s]);
            if (!timed && eligible[s] && needs.size() && !sized) {
                throw new InvalidInputException(
                        "serviceTimes",
                        "has no time for " + MessageText.quote(server.id()),
                        "Add it, give a size for the servers left out, or list the others in eligible");
            }
            double speed = defaults.speedAt(server);
            serviceTimes[s] = timed ? serviceTimes[s] : size / speed;
            if (Double.isNaN(holdingCosts[s])) {
                holdingCosts[s] = request.holdingCost() != null
                        ? request.holdingCost()
                        : defaults.holdingCost(timed ? "serviceTimes" : "size", serviceTimes[s] * speed);
            }
        }
        double priority = requireNonNullElse(request.priority(), defaults.priority());
        if (request.deadline() != null && system.cost().deadline() == null) {
            throw new InvalidInputException(
                    "deadline", "has no penalty in this system", "Give the system a cost.deadline, or leave it out");
        }
        return new Described(
                size,
                serviceTimes,
                holdingCosts,
                request.fees() == null ? null : byPosition("fees", request.fees()),
                priority,
                requireNonNullElse(request.deadline(), Double.NaN),
                eligible);
    }

    /** NaN for each server that is left out. */
    private double[] byPosition(String field, @Nullable Map<String, Double> byId) {
        double[] values = new double[system.servers().size()];
        Arrays.fill(values, Double.NaN);
        if (byId != null) {
            byId.forEach((id, value) -> values[index.of(field, id)] = value);
        }
        return values;
    }

    /** The mean work behind the given service times, or the class's mean if there are none. */
    private double impliedSize(Map<String, Double> times, JobDefaults defaults) {
        return times.entrySet().stream()
                .mapToDouble(time ->
                        time.getValue() * defaults.speedAt(system.server(index.of("serviceTimes", time.getKey()))))
                .average()
                .orElseGet(defaults::size);
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Described(
            double size,
            double[] serviceTimes,
            double[] holdingCosts,
            double @Nullable [] fees,
            double priority,
            double deadline,
            boolean[] allowed)
            implements Job {
        @Override
        public double serviceTime(int server) {
            return serviceTimes[server];
        }

        @Override
        public double holdingCost(int server) {
            return holdingCosts[server];
        }

        @Override
        public double fee(int server) {
            return fees == null ? Double.NaN : fees[server];
        }

        @Override
        public boolean eligible(int server) {
            return allowed[server];
        }
    }
}
