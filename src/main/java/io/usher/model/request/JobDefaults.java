package io.usher.model.request;

import io.usher.model.server.Server;
import io.usher.model.traffic.ResolvedJobClass;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Limits;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** What is assumed of a job where the caller is silent: its class's figures, or the mean over all classes. */
record JobDefaults(List<ResolvedJobClass> sources) {

    double size() {
        return mean(source -> source.size().mean());
    }

    double priority() {
        return sources.size() == 1 ? sources.get(0).priority() : 0;
    }

    double speedAt(Server server) {
        return sources.size() == 1 ? sources.get(0).speedAt(server) : server.speed();
    }

    /** The holding cost of a job with this much work. {@code field} is where the size came from. */
    double holdingCost(String field, double size) {
        double cost = mean(source -> source.holdingCost().meanGiven(size));
        if (!(cost <= Limits.LARGEST)) {
            throw new InvalidInputException(
                    field, "is 0, which makes the slowdown infinite", "Give a positive size, or a holdingCost");
        }
        return cost;
    }

    private double mean(ToDoubleFunction<ResolvedJobClass> figure) {
        if (sources.size() == 1) {
            return figure.applyAsDouble(sources.get(0));
        }
        double sum = 0;
        double rate = 0;
        for (ResolvedJobClass source : sources) {
            sum += source.rate() > 0 ? source.rate() * figure.applyAsDouble(source) : 0;
            rate += source.rate();
        }
        return sum / rate;
    }
}
