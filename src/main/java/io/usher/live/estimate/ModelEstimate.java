package io.usher.live.estimate;

import io.usher.model.server.ServiceModel;
import io.usher.model.validation.Limits;

/**
 * The model that is believed of a server, and how firmly.
 *
 * @param model unless it is confirmed or suspected, the workers that are declared or the most that were seen at work
 * @param confirmed whether it is declared, or its jobs are clearly seen to wait or to slow each other down
 * @param suspected whether they only seem to
 * @param mayBeLower whether the server has been so crowded all along that it may have far fewer cores
 */
public record ModelEstimate(ServiceModel model, boolean confirmed, boolean suspected, boolean mayBeLower) {
    public static ModelEstimate of(ServiceModel model, boolean confirmed) {
        return new ModelEstimate(model, confirmed, false, false);
    }

    /** The jobs that it works on at once while it is kept to its model's limit. */
    public int places() {
        return model.places();
    }

    /**
     * A lower limit idles shared cores now and then, but leaves more of the order to Usher. That is worth nothing where
     * the jobs are alike. So the less they differ, the more of the throughput is kept, and the less a sharp knee is
     * trusted. A usual site, with a spread of 0.5, keeps 90%.
     */
    public int limit(double spread) {
        ServiceModel trusted = Double.isInfinite(model.knee())
                ? model
                : model.withCores(model.cores(), Math.min(model.knee(), 1 + 20 * spread));
        return Math.min(Limits.WORKERS, trusted.limit(0.999 - 0.2 * spread));
    }

    /** Whether it is shown to be workers that take their jobs in order and share nothing. */
    public boolean inOrder() {
        return confirmed && !model.shares();
    }
}
