package io.usher.model.system;

import io.usher.model.cost.CostModel;
import io.usher.model.distribution.Correlation;
import io.usher.model.distribution.InverseSize;
import io.usher.model.policy.PolicyDefinition;
import io.usher.model.server.Discipline;
import io.usher.model.server.Server;
import io.usher.model.traffic.ArrivalProcess;
import io.usher.model.traffic.JobClass;
import io.usher.model.validation.InvalidInputException;
import java.util.List;

/** Some fields have a meaning only with counts, and some only with sizes. None is ever silently ignored. */
final class QueueKnowledgeValidator {
    private QueueKnowledgeValidator() {}

    static void check(QueueKnowledge observe, ArrivalProcess arrivals, CostModel cost, List<Server> servers) {
        if (!(arrivals instanceof ArrivalProcess.Booked)
                && (cost.transferPenalty() != null || cost.rejectionPenalty() != null)) {
            throw new InvalidInputException(
                    cost.transferPenalty() != null ? "cost.transferPenalty" : "cost.rejectionPenalty",
                    "applies only to booked arrivals",
                    "Leave it out, or use arrivals of the type booked");
        }
        if (observe == QueueKnowledge.SIZES) {
            needsCounts("arrivals.type", !(arrivals instanceof ArrivalProcess.Poisson), "use poisson");
            needsCounts("cost.deadline", cost.deadline() != null, "leave it out");
            needsCounts("cost.crowding", cost.crowding() != null, "leave it out");
            for (int i = 0; i < servers.size(); i++) {
                needsCounts(
                        "servers[" + i + "].admissionCosts", servers.get(i).admissionCosts() != null, "leave it out");
                needsCounts(
                        "servers[" + i + "].discipline",
                        servers.get(i).discipline() == Discipline.PS,
                        "use another discipline");
            }
        }
    }

    static void checkSizeless(
            Correlation sizePerServer, List<JobClass> classes, CostModel cost, PolicyDefinition policy) {
        needsSizes("sizePerServer", sizePerServer != Correlation.SAME, "leave it out");
        needsSizes("cost.holdingCost", cost.holdingCost() instanceof InverseSize, "give a distribution");
        for (int i = 0; i < classes.size(); i++) {
            needsSizes(
                    "classes[" + i + "].holdingCost",
                    classes.get(i).holdingCost() instanceof InverseSize,
                    "give a distribution");
            needsSizes("classes[" + i + "].speeds", !classes.get(i).speeds().isEmpty(), "leave them out");
        }
        needsSizes("policy.type", policy.requiresSizes(), "use sed");
        needsSizes(
                "policy.linearBeyond",
                policy instanceof PolicyDefinition.Fpi fpi && fpi.linearBeyond() != null,
                "leave it out");
    }

    private static void needsCounts(String field, boolean used, String otherwise) {
        if (used) {
            throw new InvalidInputException(field, "works only with counts", "Add observe: counts, or " + otherwise);
        }
    }

    private static void needsSizes(String field, boolean used, String otherwise) {
        if (used) {
            throw new InvalidInputException(field, "works only with sizes", "Use observe: sizes, or " + otherwise);
        }
    }
}
