package io.usher.model.system;

import static java.util.Objects.requireNonNullElse;

import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.FiniteDistribution;
import io.usher.model.distribution.HoldingCost;
import io.usher.model.distribution.InverseSize;
import io.usher.model.server.DedicatedTraffic;
import io.usher.model.server.Server;
import io.usher.model.server.ServerIndex;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.traffic.JobClass;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import io.usher.model.validation.Require;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Checks that span several fields of a system. */
final class SystemValidator {
    private SystemValidator() {}

    static void checkClasses(List<JobClass> classes, List<Server> servers) {
        if (classes.isEmpty()) {
            return;
        }
        Require.distinct("classes", "name", classes.stream().map(JobClass::name).toList());
        Require.sumsToOne(
                "classes",
                "have shares that sum to ",
                classes.stream().mapToDouble(JobClass::share).sum());
        ServerIndex index = new ServerIndex(servers);
        for (int i = 0; i < classes.size(); i++) {
            for (String id : classes.get(i).speeds().keySet()) {
                index.of("classes[" + i + "].speeds", id);
            }
        }
    }

    static void checkLearnable(ArrivalProcess arrivals, Correlation sizePerServer) {
        if (!(arrivals instanceof ArrivalProcess.Poisson) || sizePerServer != Correlation.SAME) {
            throw new InvalidInputException(
                    "learn",
                    "takes arrivals to be poisson, and a job's size to be the same on every server",
                    "Leave out arrivals and sizePerServer, or learn");
        }
    }

    /** Every job has a size law, its own or the system's, that its holding cost can be applied to. */
    static void checkSizes(
            @Nullable Distribution jobSize, HoldingCost holdingCost, List<JobClass> classes, List<Server> servers) {
        if (classes.isEmpty()) {
            checkSize("", jobSize, null, holdingCost);
        }
        for (int i = 0; i < classes.size(); i++) {
            JobClass kind = classes.get(i);
            checkSize(
                    "classes[" + i + "]", kind.jobSize(), jobSize, requireNonNullElse(kind.holdingCost(), holdingCost));
        }
        for (int i = 0; i < servers.size(); i++) {
            DedicatedTraffic dedicated = servers.get(i).dedicated();
            if (dedicated != null) {
                checkSize("servers[" + i + "].dedicated", dedicated.jobSize(), jobSize, holdingCost);
            }
        }
    }

    private static void checkSize(
            String owner, @Nullable Distribution own, @Nullable Distribution inherited, HoldingCost holdingCost) {
        Distribution size = own == null ? inherited : own;
        if (size == null) {
            throw new InvalidInputException("jobSize", "is missing", "Add one, such as {type: exponential, mean: 1}")
                    .under(owner);
        }
        if (holdingCost instanceof InverseSize
                && size instanceof FiniteDistribution finite
                && finite.pointMasses().value(0) < Limits.SMALLEST) {
            throw new InvalidInputException(
                            "jobSize",
                            "includes the size 0, whose slowdown is infinite",
                            "Drop those jobs, or use another holdingCost")
                    .under(own == null ? "" : owner);
        }
    }
}
