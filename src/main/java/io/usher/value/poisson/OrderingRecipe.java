package io.usher.value.poisson;

import io.usher.model.Discipline;
import io.usher.value.Recipe;
import io.usher.value.Workshop;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.Mesh;
import io.usher.value.stream.Moments;
import io.usher.value.stream.RunningIntegral;

/** The ordering of each discipline that has one. Equation numbers are those of the 2012 paper. */
record OrderingRecipe(Discipline discipline, JobStream stream) implements Recipe<Ordering> {

    @Override
    public Ordering build(Workshop workshop) {
        return switch (discipline) {
            case PRIORITY -> KeyProfile.byPriority(stream, workshop);
            case SPT -> KeyProfile.bySize(KeyProfile.mesh(stream, workshop));
            case SPT_NONPREEMPTIVE -> new Uninterrupted(KeyProfile.bySize(KeyProfile.mesh(stream, workshop)));
            case SRPT -> Shrinking.of(KeyProfile.mesh(stream, workshop));
            case LCFS_NONPREEMPTIVE -> new NewestNext(stream.moments(workshop));
            default -> throw new IllegalArgumentException(discipline + " has no ordering");
        };
    }

    @Override
    public long bytes() {
        return stream.bytes();
    }

    /** Non-preemptive LCFS, (5): every later job overtakes one that waits, and waits only for the one in service. */
    private record NewestNext(Moments later) implements Ordering {
        @Override
        public double stretch(double key) {
            return 1 / (1 - later.load());
        }

        @Override
        public double pressure(double key) {
            return 0;
        }

        @Override
        public double span(double remaining, double key) {
            return remaining;
        }

        @Override
        public double burden(double remaining, double key) {
            return later.holdingRate() * remaining * remaining * stretch(key) / 2;
        }

        @Override
        public long bytes() {
            return later.bytes();
        }
    }

    /** Non-preemptive SPT, (14): once in service, a job holds up later jobs of every size. */
    private record Uninterrupted(KeyProfile sizes) implements Ordering {
        @Override
        public double stretch(double key) {
            return sizes.stretch(key);
        }

        @Override
        public double pressure(double key) {
            return sizes.pressure(key);
        }

        @Override
        public double span(double remaining, double key) {
            return remaining;
        }

        @Override
        public double burden(double remaining, double key) {
            return sizes.burden(remaining, 0);
        }

        @Override
        public long bytes() {
            return sizes.bytes();
        }
    }

    /**
     * SRPT, (16): as a job shrinks, fewer jobs overtake it, and it holds up each shorter size x with work x.
     *
     * @param squares the running sum of x²·dF
     * @param relief the running integral of 1/(1 − ρ) − 1/(1 − ρ(x)), which is 0 beyond the largest size
     */
    private record Shrinking(KeyProfile sizes, RunningIntegral squares, RunningIntegral relief) implements Ordering {
        static Shrinking of(Mesh mesh) {
            KeyProfile sizes = KeyProfile.bySize(mesh);
            double load = sizes.load().total();
            return new Shrinking(
                    sizes,
                    mesh.running(
                            (time, holdingCost) -> holdingCost * time * time * KeyProfile.crowding(sizes.load(), time)),
                    mesh.overTime(time -> sizes.load().from(time) * sizes.stretch(time) / (1 - load)));
        }

        @Override
        public double stretch(double key) {
            return sizes.stretch(key);
        }

        @Override
        public double pressure(double key) {
            return sizes.pressure(key);
        }

        @Override
        public double span(double remaining, double key) {
            return Math.max(remaining, remaining / (1 - sizes.load().total()) - relief.below(remaining));
        }

        @Override
        public double burden(double remaining, double key) {
            return sizes.burden(remaining, key) + squares.below(remaining) / 2;
        }

        @Override
        public long bytes() {
            return sizes.bytes() + squares.bytes() + relief.bytes();
        }
    }
}
