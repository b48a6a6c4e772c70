package io.usher.live.estimate;

import io.usher.live.ledger.SizeEstimate;

/**
 * The jobs that ended in some time. Each counts at the size that was expected of it, so no model of a server is needed.
 *
 * @param variance that of the work, which comes from how little is known of each job's true size
 * @param lumps the sum of each job's squared size times its seconds. It tells how much work is under way, and so is
 *     counted wrongly, when a count starts or stops.
 */
public record Throughput(double work, double variance, double lumps, double seconds) {
    public static final Throughput NONE = new Throughput(0, 0, 0, 0);

    /**
     * @param service the seconds that the job was expected to take
     * @param stay the seconds for which it was at its server
     */
    public static Throughput of(SizeEstimate size, double service, double stay) {
        double square = size.work() * size.work();
        return new Throughput(size.work(), square * Math.expm1(size.noise() * size.noise()), square * service, stay);
    }

    public Throughput plus(Throughput other) {
        return new Throughput(
                work + other.work, variance + other.variance, lumps + other.lumps, seconds + other.seconds);
    }

    public Throughput over(double time) {
        return new Throughput(work, variance, lumps, time);
    }

    public Throughput faded(double kept) {
        return new Throughput(kept * work, kept * variance, kept * lumps, kept * seconds);
    }

    double rate() {
        return work / seconds;
    }

    /**
     * The square of the relative error of a rate that is measured on such jobs for this long. A job that is under
     * way has an even chance of any part done, which gives a third of its square.
     */
    double squaredError(double time) {
        return (variance / time + lumps / (3 * time * time)) / (rate() * work);
    }
}
