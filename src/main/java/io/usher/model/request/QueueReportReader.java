package io.usher.model.request;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.server.Server;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueuedJob;
import io.usher.model.text.KebabCase;
import io.usher.model.text.MessageText;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import java.util.ArrayList;
import java.util.List;

/** Turns the report on one queue into its state. Faults are named from within the report. */
final class QueueReportReader {
    /** How far two figures that should agree may differ, as a fraction, before they contradict each other. */
    static final double ROUNDING = 0.01;

    private final JobClassIndex classes;
    private final double meanHoldingCost;

    QueueReportReader(JobClassIndex classes) {
        this.classes = classes;
        JobDefaults any = classes.of(null);
        this.meanHoldingCost = any.holdingCost("", any.size());
    }

    QueueSnapshot read(QueueReport report, Server server, QueueDetail need) {
        return report.unknown()
                ? QueueSnapshot.UNKNOWN
                : reading(report, server, need).aged(report.age());
    }

    private QueueSnapshot reading(QueueReport report, Server server, QueueDetail need) {
        if (report.jobs() != null) {
            return listed(report, report.jobs(), server);
        }
        Integer count = report.count();
        Double backlog = report.backlog();
        boolean noJobs = count != null && count == 0;
        if (noJobs && backlog != null && backlog > 0) {
            throw new InvalidInputException("backlog", "is positive, but count is 0", "Correct one, or leave it out");
        }
        if (noJobs || (count == null && backlog != null && backlog == 0)) {
            return QueueSnapshot.EMPTY;
        }
        boolean enough = switch (need) {
            case NOTHING -> true;
            case COUNT -> count != null;
            case BACKLOG -> backlog != null;
            case JOBS -> false;
        };
        if (!enough) {
            throw new InvalidInputException(
                    KebabCase.of(need),
                    "is missing for " + MessageText.quote(server.id()) + ", and the policy needs it",
                    fix(need));
        }
        // A backlog alone is read as keeping every worker busy.
        int jobs = count != null ? count : backlog == null ? 0 : server.workers();
        double untilFree = backlog == null || jobs < server.workers() ? 0 : backlog;
        return new QueueSnapshot(jobs, jobs * meanHoldingCost, untilFree, List.of());
    }

    static String fix(QueueDetail need) {
        return need == QueueDetail.JOBS
                ? "List its jobs, oldest first, as [{\"remaining\": ...}], or [] if it is empty"
                : "Give its " + KebabCase.of(need) + " or its jobs";
    }

    private QueueSnapshot listed(QueueReport report, List<JobReport> reports, Server server) {
        int serving = inService(reports, server);
        List<QueuedJob> jobs = new ArrayList<>(reports.size());
        for (JobReport job : reports) {
            try {
                jobs.add(queued(job, server, jobs.size() == serving));
            } catch (InvalidInputException fault) {
                throw fault.under("jobs[" + jobs.size() + "]");
            }
        }
        QueueSnapshot state = QueueSnapshot.of(jobs, server.workers());
        if (report.count() != null && report.count() != state.count()) {
            throw contradiction("count", report.count(), state.count());
        }
        Double backlog = report.backlog();
        if (backlog != null && server.workers() == 1 && Math.abs(backlog - state.backlog()) > ROUNDING * backlog) {
            throw contradiction("backlog", backlog, state.backlog());
        }
        return state;
    }

    private static InvalidInputException contradiction(String field, double given, double implied) {
        return new InvalidInputException(
                field,
                "is " + SignificantDigits.format(given) + ", but the jobs listed make it "
                        + SignificantDigits.format(implied),
                "Leave it out: jobs implies it");
    }

    private QueuedJob queued(JobReport job, Server server, boolean inService) {
        JobDefaults defaults = classes.of(job.jobClass());
        double serviceTime = requireNonNullElse(job.serviceTime(), job.remaining());
        double holdingCost = job.holdingCost() != null
                ? job.holdingCost()
                : defaults.holdingCost("serviceTime", serviceTime * defaults.speedAt(server));
        double priority = requireNonNullElse(job.priority(), defaults.priority());
        return new QueuedJob(job.remaining(), serviceTime, holdingCost, priority, inService);
    }

    /** The job marked as in service; else the first that has begun; else the oldest that is not marked as waiting. */
    private static int inService(List<JobReport> jobs, Server server) {
        int marked = 0;
        int best = -1;
        int bestClaim = 0;
        for (int i = 0; i < jobs.size(); i++) {
            JobReport job = jobs.get(i);
            boolean begun = job.serviceTime() != null && job.remaining() < job.serviceTime();
            int claim = job.inService() == null ? (begun ? 2 : 1) : (job.inService() ? 3 : 0);
            marked += claim == 3 ? 1 : 0;
            if (marked > server.workers()) {
                throw new InvalidInputException(
                        "jobs[" + i + "].inService",
                        "puts more jobs in service than the server has workers",
                        "Mark at most " + server.workers());
            }
            if (claim > bestClaim) {
                best = i;
                bestClaim = claim;
            }
        }
        return best;
    }
}
