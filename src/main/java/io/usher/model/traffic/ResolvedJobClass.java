package io.usher.model.traffic;

import io.usher.model.distribution.Distribution;
import io.usher.model.distribution.HoldingCost;
import io.usher.model.server.Server;
import java.util.Map;

/** A class of jobs with the system's defaults filled in. A system without classes has one. */
public record ResolvedJobClass(
        String name,
        double rate,
        Distribution size,
        HoldingCost holdingCost,
        double priority,
        Map<String, Double> speeds) {

    public double speedAt(Server server) {
        return speeds.getOrDefault(server.id(), server.speed());
    }

    /** Work per unit of time. */
    public double work() {
        return rate * size.mean();
    }
}
