package io.usher.policy;

import io.usher.model.server.Server;
import io.usher.model.state.Job;
import io.usher.model.state.QueueDetail;
import io.usher.model.state.QueueSnapshot;
import io.usher.model.state.QueueState;
import io.usher.model.state.QueuedJob;
import io.usher.model.state.RequiredState;
import io.usher.model.system.SystemDefinition;
import io.usher.model.validation.Limits;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.PoissonDistribution;

/**
 * Works out what queues have likely become since they were read, from the jobs that have been sent to them and the
 * service that they have given.
 *
 * <p>It needs no clock. About λ·a jobs come in the age a of a reading, where λ is the arrival rate. So the k-th latest
 * decision counts with the chance that k or more have come, and at its expected time. Callers that share a reading thus
 * see each other's jobs. For the idea, see Dahlin, "Interpreting stale load information", 2000.
 */
final class QueueProjection {
    /** A queue at an ordinary load has forgotten its state after this many mean service times. */
    private static final double HORIZON = 60;

    /** This bounds the memory, and the time of a decision. */
    private static final int MOST_REMEMBERED = 8192;

    /** A Poisson count lies within this many standard deviations of its mean. */
    private static final double REACH = 4;

    /** A system that leaves its traffic to be learned is taken to be this busy. */
    private static final double ASSUMED_LOAD = 0.8;

    private final SystemDefinition system;
    private final RequiredState needs;
    private final double capacity;
    private final int workers;
    private final double statedSize;
    private final double load;
    private final Fluid[] queues;
    private final int[] sentTo = new int[MOST_REMEMBERED];
    private final double[] sentTimes = new double[MOST_REMEMBERED];
    private long sent;
    private double meanSeen;

    QueueProjection(SystemDefinition system, RequiredState needs) {
        this.system = system;
        this.needs = needs;
        capacity = system.capacity();
        workers = system.servers().stream().mapToInt(Server::workers).sum();
        statedSize = system.statesTraffic() ? system.meanSize() : Double.NaN;
        load = system.statesTraffic() ? system.arrivalRate() * statedSize / capacity : ASSUMED_LOAD;
        queues = system.servers().stream().map(Fluid::new).toArray(Fluid[]::new);
    }

    private double meanSize(Job job) {
        return Math.max(Limits.SMALLEST, statedSize > 0 ? statedSize : sent > 0 ? meanSeen : job.size());
    }

    private double rate(Job job) {
        return load * capacity / meanSize(job);
    }

    /** The age past which a reading tells nothing. */
    double horizon(Job job) {
        return Math.min(HORIZON * meanSize(job) * workers / capacity, MOST_REMEMBERED / rate(job));
    }

    void sent(Job job, int server) {
        int slot = (int) (sent++ % MOST_REMEMBERED);
        sentTo[slot] = server;
        sentTimes[slot] = needs.anySize()
                ? job.serviceTime(server)
                : meanSize(job) / system.server(server).speed();
        meanSeen += (job.size() - meanSeen) / (double) Math.min(sent, MOST_REMEMBERED);
    }

    /** The expected jobs per worker in the last projection, before rounding. */
    double jobsPerWorker(int server) {
        return queues[server].count / queues[server].server.workers();
    }

    List<QueueState> project(Job job, List<QueueState> readings) {
        double rate = rate(job);
        double horizon = horizon(job);
        double most = 0;
        for (int server = 0; server < queues.length; server++) {
            QueueState reading = readings.get(server);
            queues[server].start(reading, Math.min(horizon, reading.age()), rate, meanSize(job));
            most = Math.max(most, queues[server].arrivals);
        }
        for (long back = Math.min(Math.min(sent, MOST_REMEMBERED), (long) (most + REACH * Math.sqrt(most) + 2));
                back >= 1;
                back--) {
            int slot = (int) ((sent - back) % MOST_REMEMBERED);
            queues[sentTo[slot]].add((int) back, sentTimes[slot], job.holdingCost(sentTo[slot]));
        }
        return IntStream.range(0, queues.length)
                .mapToObj(server -> queues[server].finish(
                        readings.get(server), needs.queues().get(server), job.holdingCost(server)))
                .toList();
    }

    /** One server's queue as a fluid, on its way from the time of its reading to now. */
    private final class Fluid {
        private final Server server;
        private final List<QueuedJob> added = new ArrayList<>();
        private double age;
        private double arrivals;
        private double serviceTime;
        private double ago;
        private double count;
        private double backlog;

        Fluid(Server server) {
            this.server = server;
        }

        void start(QueueState reading, double readingAge, double rate, double meanSize) {
            age = readingAge;
            arrivals = rate * age;
            serviceTime = meanSize / server.speed();
            added.clear();
            ago = Math.min(age, (double) sent / rate);
            // Before the first decision that is remembered, every server is taken to have had its share.
            count = toward(load * server.workers(), reading.count(), (age - ago) / serviceTime, server.workers());
            backlog = serviceTime
                    * toward(load / server.workers(), reading.backlog() / serviceTime, (age - ago) / serviceTime, 1);
        }

        /** A long queue shrinks at the spare capacity, and a short one fills within a service time. */
        private double toward(double typical, double amount, double serviceTimes, int drain) {
            return amount > typical
                    ? Math.max(typical, amount - Math.max(0, 1 - load) * drain * serviceTimes)
                    : typical + (amount - typical) * Math.exp(-serviceTimes);
        }

        /** Adds the job of the decision this far back. */
        void add(int back, double time, double holdingCost) {
            double spread = REACH * Math.sqrt(arrivals) + 2;
            if (arrivals <= 0 || back > arrivals + spread) {
                return;
            }
            double chance = back < arrivals - spread
                    ? 1
                    : PoissonDistribution.of(arrivals).survivalProbability(back - 1);
            serveUntil(age * back / (Math.max(back, arrivals) + 1));
            count += chance;
            backlog += chance * time / server.workers();
            if (chance > 0.5) {
                added.add(new QueuedJob(time, time, holdingCost, 0, false));
            }
        }

        /** Jobs leave at the full rate while every worker has one, and then in proportion to their number. */
        private void serveUntil(double timeAgo) {
            double time = Math.max(0, ago - timeAgo);
            ago -= time;
            backlog = Math.max(0, backlog - time);
            double full = Math.min(time / serviceTime, Math.max(0, count / server.workers() - 1));
            count = (count - full * server.workers()) * Math.exp(full - time / serviceTime);
        }

        QueueState finish(QueueState reading, QueueDetail need, double holdingCost) {
            if (age == 0) {
                return reading;
            }
            serveUntil(0);
            if (need == QueueDetail.JOBS) {
                return QueueSnapshot.of(newestJobs(reading, holdingCost), server.workers());
            }
            int jobs = (int) Math.min(Limits.COUNT, Math.round(count));
            return new QueueSnapshot(
                    jobs,
                    jobs * (reading.count() > 0 ? reading.holdingCost() / reading.count() : holdingCost),
                    backlog,
                    List.of());
        }

        /** The newest of the jobs that were read or sent, as many as hold the projected work. */
        private List<QueuedJob> newestJobs(QueueState reading, double holdingCost) {
            List<QueuedJob> all =
                    Stream.concat(reading.jobs().stream(), added.stream()).toList();
            double work = backlog * server.workers() + serviceTime * Math.min(count, server.workers() - 1.0);
            Deque<QueuedJob> kept = new ArrayDeque<>();
            for (int i = all.size() - 1; work > 0; i--) {
                QueuedJob job = i >= 0 ? all.get(i) : new QueuedJob(work, work, holdingCost, 0, false);
                double remaining = Math.min(work, job.remaining());
                work -= remaining;
                kept.addFirst(
                        new QueuedJob(remaining, job.serviceTime(), job.holdingCost(), job.priority(), work <= 0));
            }
            return List.copyOf(kept);
        }
    }
}
