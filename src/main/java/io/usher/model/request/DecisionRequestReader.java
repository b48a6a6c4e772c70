package io.usher.model.request;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.ServerIndex;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueueState;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.text.MessageText;
import io.usher.model.validation.InvalidInputException;
import java.util.Arrays;
import java.util.List;

/** Checks requests against one system and its policy's needs, and fills in their defaults. Safe to share. */
public final class DecisionRequestReader {
    private final SystemDefinition system;
    private final RequiredState needs;
    private final ServerIndex index;
    private final JobClassIndex classes;
    private final JobRequestReader jobs;
    private final QueueReportReader queues;

    public DecisionRequestReader(SystemDefinition system, RequiredState needs) {
        this.system = system;
        this.needs = needs;
        this.index = system.index();
        this.classes = new JobClassIndex(system);
        this.jobs = new JobRequestReader(system, index, classes);
        this.queues = new QueueReportReader(classes);
    }

    public DecisionInput read(DecisionRequest request) {
        JobRequest job = requireNonNullElse(request.job(), JobRequest.UNSPECIFIED);
        boolean[] eligible = InvalidInputException.within("job", () -> jobs.eligible(job));
        List<QueueState> states = queues(requireNonNullElse(request.servers(), List.of()), eligible);
        return new DecisionInput(InvalidInputException.within("job", () -> jobs.read(job, eligible, needs)), states);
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
                            "id", MessageText.quote(report.id()) + " appears twice", "List each once");
                }
                eligible[server] &= report.available();
                QueueDetail need = eligible[server] ? needs.queues().get(server) : QueueDetail.NOTHING;
                states[server] = queues.read(report, system.server(server), need);
            } catch (InvalidInputException fault) {
                throw fault.under("servers[" + i + "]");
            }
        }
        for (int server = 0; server < states.length; server++) {
            if (states[server] == null) {
                QueueDetail need = needs.queues().get(server);
                if (eligible[server] && need != QueueDetail.NOTHING) {
                    throw new InvalidInputException(
                            "servers",
                            "has no entry for "
                                    + MessageText.quote(system.server(server).id()),
                            QueueReportReader.fix(need) + ", or mark it \"available\": false or \"unknown\": true");
                }
                states[server] = QueueSnapshot.EMPTY;
            }
        }
        return Arrays.asList(states);
    }
}
