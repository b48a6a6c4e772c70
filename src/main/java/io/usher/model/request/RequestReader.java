package io.usher.model.request;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.Detail;
import io.usher.model.InvalidInputException;
import io.usher.model.Job;
import io.usher.model.Needs;
import io.usher.model.QueueState;
import io.usher.model.ServerIndex;
import io.usher.model.Snapshot;
import io.usher.model.SystemDefinition;
import io.usher.model.Words;
import java.util.Arrays;
import java.util.List;

/** Checks requests against one system and its policy's needs, and fills in their defaults. Safe to share. */
public final class RequestReader {
    private final SystemDefinition system;
    private final Needs needs;
    private final ServerIndex index;
    private final ClassIndex classes;
    private final JobReader jobs;
    private final QueueReader queues;

    public RequestReader(SystemDefinition system, Needs needs) {
        this.system = system;
        this.needs = needs;
        this.index = system.index();
        this.classes = new ClassIndex(system);
        this.jobs = new JobReader(system, index, classes);
        this.queues = new QueueReader(classes);
    }

    public Situation read(DecisionRequest request) {
        JobRequest job = requireNonNullElse(request.job(), JobRequest.UNSPECIFIED);
        boolean[] eligible = InvalidInputException.within("job", () -> jobs.eligible(job));
        List<QueueState> states = queues(requireNonNullElse(request.servers(), List.of()), eligible);
        return new Situation(InvalidInputException.within("job", () -> jobs.read(job, eligible, needs)), states);
    }

    /** A job alone, for queues that Usher keeps itself. */
    public Job job(JobRequest job) {
        return jobs.read(job, jobs.eligible(job), needs);
    }

    /** Queues alone, with every server available. */
    public List<QueueState> queues(List<QueueReport> reports) {
        return queues(reports, jobs.eligible(JobRequest.UNSPECIFIED));
    }

    public boolean hasClass(String name) {
        return classes.has(name);
    }

    /** Reads every queue, and clears {@code eligible} for the servers that are not available. */
    private List<QueueState> queues(List<QueueReport> reports, boolean[] eligible) {
        QueueState[] states = new QueueState[eligible.length];
        for (int i = 0; i < reports.size(); i++) {
            QueueReport report = reports.get(i);
            try {
                int server = index.of("id", report.id());
                if (states[server] != null) {
                    throw new InvalidInputException(
                            "id", Words.quote(report.id()) + " appears twice", "List each once");
                }
                eligible[server] &= report.available();
                Detail need = eligible[server] ? needs.queues().get(server) : Detail.NOTHING;
                states[server] = queues.read(report, system.server(server), need);
            } catch (InvalidInputException fault) {
                throw fault.under("servers[" + i + "]");
            }
        }
        for (int server = 0; server < states.length; server++) {
            if (states[server] == null) {
                Detail need = needs.queues().get(server);
                if (eligible[server] && need != Detail.NOTHING) {
                    throw new InvalidInputException(
                            "servers",
                            "has no entry for "
                                    + Words.quote(system.server(server).id()),
                            QueueReader.fix(need) + ", or mark it \"available\": false");
                }
                states[server] = Snapshot.EMPTY;
            }
        }
        return Arrays.asList(states);
    }
}
