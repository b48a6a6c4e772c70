package io.usher.live;

import static java.util.Objects.requireNonNullElse;

import io.usher.live.estimate.QueryTerms;
import io.usher.live.estimate.ServiceTimeEstimator;
import io.usher.live.job.Caller;
import io.usher.live.job.ClientName;
import io.usher.live.job.NameWords;
import io.usher.live.job.ReceivedJob;
import io.usher.live.job.TrackedJob;
import io.usher.live.ledger.ArrivedJob;
import io.usher.live.ledger.SizeEstimate;
import io.usher.model.request.DecisionRequestReader;
import io.usher.model.request.JobRequest;
import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.RequiredState;
import io.usher.model.system.Route;
import io.usher.model.system.SystemDefinition;
import io.usher.model.traffic.JobClassName;
import io.usher.model.validation.InvalidInputException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/** One revision of a tracked system, and how jobs and names read under it. It is immutable. */
final class Revision {
    final SystemDefinition system;
    final long number;
    private final ServiceTimeEstimator sizes;
    private final String secret;
    private final DecisionRequestReader reader;
    private final Map<String, Integer> positions = new HashMap<>();

    /** @param secret goes into the hashes of clients' names and of the words of classes */
    Revision(SystemDefinition system, long number, ServiceTimeEstimator sizes, String secret) {
        this.system = system;
        this.number = number;
        this.sizes = sizes;
        this.secret = secret;
        reader = new DecisionRequestReader(system, RequiredState.ofEach(system, false, QueueDetail.NOTHING));
        for (int i = 0; i < system.servers().size(); i++) {
            Server server = system.server(i);
            positions.put(server.id(), i);
            positions.putIfAbsent(requireNonNullElse(server.address(), server.id()), i);
        }
    }

    /** The position of the server with this id or, failing that, this address. It is -1 if there is none. */
    int position(@Nullable String name) {
        return positions.getOrDefault(name, -1);
    }

    /** Takes the secrets out of a job that a caller has sent. It needs no lock. */
    ReceivedJob receive(TrackedJob request, String id, Caller caller) {
        String name = request.jobClass();
        List<Long> terms = List.of();
        List<NameWords.Word> words = new ArrayList<>(0);
        Route route = null;
        if (name != null && name.contains("/")) {
            String query = StringUtils.substringAfter(name, '?');
            name = withoutTerm(name);
            route = system.routes().isEmpty()
                    ? null
                    : Route.of(withoutMethod(name), !request.pathIsCut(), system.routes());
            String hashed = NameWords.hashed(JobClassName.of(name), secret, words);
            // A class that the system must have is the operator's own text, or is refused.
            boolean own = declared(name) != null || !anyClass(caller);
            name = own ? name : JobClassName.readableForm(hashed);
            if (!query.isEmpty() && system.learn()) {
                QueryTerms.Reading reading = sizes.read(hashed, query);
                terms = reading.hashes();
                if (reading.term() != null) {
                    String term = "/?" + reading.term().replace(JobClassName.METHOD_MARK, ' ');
                    name += NameWords.hashed(term, secret, words).substring(1);
                }
            }
        }
        String named = request.client();
        ClientName client = named == null || named.isEmpty() ? null : ClientName.of(named, secret);
        // A proxy sends the same headers to every system.
        Double deadline = caller != Caller.API && !refuses() ? null : request.deadline();
        return new ReceivedJob(
                (route == null ? request : request.under(route))
                        .as(id, name, client == null ? null : client.pseudonym(), deadline),
                caller,
                terms,
                words,
                client == null ? null : client.network());
    }

    /** A proxy sends its route whether or not that is a class, as may any caller where routes count. */
    private boolean anyClass(Caller caller) {
        return caller != Caller.API || system.learn() || !system.routes().isEmpty();
    }

    private boolean refuses() {
        return Double.isFinite(system.patience());
    }

    /** Checks a job against the system, and estimates its size. */
    ArrivedJob read(ReceivedJob received, @Nullable String instance, long number, double time) {
        TrackedJob request = received.request();
        if (request.deadline() != null && !refuses() && system.cost().deadline() == null) {
            throw new InvalidInputException(
                    "deadline",
                    "has no effect in this system",
                    "Give the system a hold.patience or a cost.deadline, or leave it out");
        }
        String name = NameWords.hashed(JobClassName.withTerm(request.jobClass()), secret, new ArrayList<>());
        SizeEstimate learned =
                system.learn() ? sizes.estimate(name, requireNonNullElse(request.size(), Double.NaN)) : null;
        Job job =
                job(request, anyClass(received.caller()) ? declared(request.jobClass()) : request.jobClass(), learned);
        boolean stated = request.size() != null || request.serviceTimes() != null;
        SizeEstimate size = learned != null ? learned : SizeEstimate.declared(name, job.size(), stated);
        double patience = refuses() ? requireNonNullElse(request.deadline(), system.patience()) : system.patience();
        // While it is held it has no server, so its wait costs the mean over those that may take it.
        double holdingCost = request.holdingCosts() == null
                ? job.holdingCost(0)
                : IntStream.range(0, system.servers().size())
                        .filter(job::eligible)
                        .mapToDouble(job::holdingCost)
                        .average()
                        .orElse(0);
        return new ArrivedJob(received, instance, number, time, size, holdingCost, job.priority(), patience);
    }

    /**
     * A job as this revision's policies see it, whichever revision it came under. It takes memory for each server, so
     * it is made for one decision and not kept.
     */
    Job job(ArrivedJob arrived) {
        TrackedJob request = arrived.request().among(positions::containsKey);
        return job(request, declared(request.jobClass()), system.learn() ? arrived.size() : null);
    }

    private Job job(TrackedJob request, @Nullable String jobClass, @Nullable SizeEstimate learned) {
        return reader.job(new JobRequest(
                learned == null ? request.size() : (Double) (learned.known() ? learned.work() : 1),
                request.serviceTimes(),
                request.holdingCost(),
                request.holdingCosts(),
                request.fees(),
                jobClass,
                request.priority(),
                system.cost().deadline() == null ? null : request.deadline(),
                request.eligible()));
    }

    private static String withoutTerm(String name) {
        return name.contains("/") ? StringUtils.substringBefore(name, '?') : name;
    }

    private static String withoutMethod(String name) {
        return name.startsWith("/") ? name : name.substring(name.indexOf(" /") + 1);
    }

    /** The class of this name, with or without the method before it, if the system has one. */
    private @Nullable String declared(@Nullable String given) {
        if (given == null || system.classes().isEmpty()) {
            return null;
        }
        String name = withoutTerm(given);
        return reader.hasClass(name) ? name : reader.hasClass(withoutMethod(name)) ? withoutMethod(name) : null;
    }
}
