package io.usher.replay;

import static java.util.Objects.requireNonNull;

import io.usher.live.Tracker;
import io.usher.live.job.TrackedJob;
import io.usher.model.server.Server;
import io.usher.model.server.ServiceModel;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import io.usher.trace.JobDetail;
import io.usher.trace.Trace;
import io.usher.value.table.Progress;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Replays a trace once, with clients that leave. A server that has a request works on it even so. */
public final class ImpatientClients {
    /** The status that a proxy logs for a request whose client has left. */
    private static final int CLIENT_CLOSED = 499;

    private final Trace trace;
    private final double secondsPerUnit;
    private final double patience;
    private final SystemDefinition farm;
    private final EventLoop loop = new EventLoop();
    private final Map<String, SimulatedBackend> backends = new HashMap<>();
    private int answered;
    private int refused;
    private double responses;

    /**
     * What became of the requests.
     *
     * @param answered the share that was answered in time
     * @param refused the share that was refused. The clients of the others left.
     * @param meanCost the mean response time in seconds, where a request that is not answered counts as the patience
     */
    public record Outcome(double answered, double refused, double meanCost) {}

    /**
     * @param models by id, those of the servers whose cores a log has shown
     * @param secondsPerUnit turns the trace's unit into seconds, which the patience is in
     */
    public ImpatientClients(
            Trace trace,
            SystemDefinition farm,
            Map<String, ServiceModel> models,
            double secondsPerUnit,
            double patience) {
        TrackerSimulation.requireAppliesTo(farm);
        this.trace = trace;
        this.farm = farm;
        this.secondsPerUnit = secondsPerUnit;
        this.patience = patience;
        farm.servers()
                .forEach(server -> backends.put(
                        server.id(),
                        new SimulatedBackend(
                                BackendShape.of(
                                        server, models.getOrDefault(server.id(), ServiceModel.declared(server))),
                                loop)));
    }

    public Outcome behindLeastConnections(Progress progress) {
        LeastConnectionsBalancer balancer = new LeastConnectionsBalancer();
        balancer.setServers(farm.servers().stream().map(Server::id).toList());
        return run(balancer, progress);
    }

    /** @param told the system that the tracker is given */
    public Outcome behindUsher(SystemDefinition told, Progress progress) {
        Tracker tracker = SidecarBalancer.tracker(told, loop, Limits.LARGEST, Runnable::run, line -> {});
        return run(new SidecarBalancer(tracker, loop, 2 * TrackerSimulation.ASKING, tracker::complete), progress);
    }

    private Outcome run(Balancer balancer, Progress progress) {
        for (int job = 0; job < trace.jobs(); job++) {
            loop.runUntil(secondsPerUnit * trace.time(job));
            JobDetail detail = trace.detail(job);
            Request request = new Request(secondsPerUnit * trace.size(job));
            Runnable leave = balancer.route(
                    TrackedJob.of(
                            null, Double.isNaN(detail.requestSize()) ? null : detail.requestSize(), detail.route()),
                    request::forward,
                    () -> refused += request.end(CLIENT_CLOSED) ? 1 : 0);
            loop.after(patience, () -> {
                leave.run();
                request.end(CLIENT_CLOSED);
            });
            progress.checkpoint();
        }
        loop.runOut();
        double jobs = trace.jobs();
        return new Outcome(answered / jobs, refused / jobs, (responses + (jobs - answered) * patience) / jobs);
    }

    private final class Request {
        private final double arrived = loop.now();
        private final double work;
        private @Nullable IntConsumer report;
        private boolean ended;

        Request(double work) {
            this.work = work;
        }

        void forward(String server, IntConsumer onReply) {
            if (ended) {
                onReply.accept(CLIENT_CLOSED);
                return;
            }
            report = onReply;
            requireNonNull(backends.get(server)).send(work, () -> {
                if (end(200)) {
                    answered++;
                    responses += loop.now() - arrived;
                }
            });
        }

        /** Tells whether this is its first end, which alone counts. */
        boolean end(int status) {
            boolean first = !ended;
            ended = true;
            if (first && report != null) {
                report.accept(status);
            }
            return first;
        }
    }
}
