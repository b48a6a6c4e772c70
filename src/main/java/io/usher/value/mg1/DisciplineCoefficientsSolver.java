package io.usher.value.mg1;

import io.usher.model.server.Discipline;
import io.usher.value.stream.JobStream;
import io.usher.value.stream.RunningIntegral;
import io.usher.value.stream.ServiceTimeQuadrature;
import io.usher.value.stream.StreamMoments;
import io.usher.value.table.BuildContext;
import io.usher.value.table.TableSpec;

/**
 * Computes the {@link DisciplineCoefficients} of an M/G/1 queue: how much the work ahead of a job delays it, and how
 * much its own work delays later jobs. They depend only on the discipline and on the stream of jobs, and hold for a
 * load below 1. Equation numbers are those of the 2012 paper.
 */
record DisciplineCoefficientsSolver(Discipline discipline, JobStream stream)
        implements TableSpec<DisciplineCoefficients> {

    @Override
    public DisciplineCoefficients build(BuildContext context) {
        return switch (discipline) {
            case PRIORITY -> PreemptivePriorityCoefficients.byPriority(stream, context);
            case SPT ->
                PreemptivePriorityCoefficients.bySize(PreemptivePriorityCoefficients.quadrature(stream, context));
            case SPT_NONPREEMPTIVE ->
                new NonPreemptiveSpt(PreemptivePriorityCoefficients.bySize(
                        PreemptivePriorityCoefficients.quadrature(stream, context)));
            case SRPT -> Srpt.of(PreemptivePriorityCoefficients.quadrature(stream, context));
            case LCFS_NONPREEMPTIVE -> new NonPreemptiveLcfs(stream.moments(context));
            default -> throw new IllegalArgumentException(discipline + " has no ordering");
        };
    }

    @Override
    public long bytes() {
        return stream.bytes();
    }

    /** Non-preemptive LCFS, (5): every later job overtakes one that waits, and waits only for the one in service. */
    private record NonPreemptiveLcfs(StreamMoments later) implements DisciplineCoefficients {
        @Override
        public double waitPerWorkAhead(double key) {
            return 1 / (1 - later.load());
        }

        @Override
        public double futureCostPerWorkAhead(double key) {
            return 0;
        }

        @Override
        public double residenceTime(double remaining, double key) {
            return remaining;
        }

        @Override
        public double futureCostAlone(double remaining, double key) {
            return later.holdingRate() * remaining * remaining * waitPerWorkAhead(key) / 2;
        }

        @Override
        public long bytes() {
            return later.bytes();
        }
    }

    /** Non-preemptive SPT, (14): once in service, a job holds up later jobs of every size. */
    private record NonPreemptiveSpt(PreemptivePriorityCoefficients sizes) implements DisciplineCoefficients {
        @Override
        public double waitPerWorkAhead(double key) {
            return sizes.waitPerWorkAhead(key);
        }

        @Override
        public double futureCostPerWorkAhead(double key) {
            return sizes.futureCostPerWorkAhead(key);
        }

        @Override
        public double residenceTime(double remaining, double key) {
            return remaining;
        }

        @Override
        public double futureCostAlone(double remaining, double key) {
            return sizes.futureCostAlone(remaining, 0);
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
     * @param residenceSaving the running integral of 1/(1 − ρ) − 1/(1 − ρ(x)), which is 0 beyond the largest size
     */
    private record Srpt(PreemptivePriorityCoefficients sizes, RunningIntegral squares, RunningIntegral residenceSaving)
            implements DisciplineCoefficients {
        static Srpt of(ServiceTimeQuadrature quadrature) {
            PreemptivePriorityCoefficients sizes = PreemptivePriorityCoefficients.bySize(quadrature);
            double load = sizes.load().total();
            return new Srpt(
                    sizes,
                    quadrature.running((time, holdingCost) -> holdingCost
                            * time
                            * time
                            * PreemptivePriorityCoefficients.congestionFactor(sizes.load(), time)),
                    quadrature.overTime(time -> sizes.load().from(time) * sizes.waitPerWorkAhead(time) / (1 - load)));
        }

        @Override
        public double waitPerWorkAhead(double key) {
            return sizes.waitPerWorkAhead(key);
        }

        @Override
        public double futureCostPerWorkAhead(double key) {
            return sizes.futureCostPerWorkAhead(key);
        }

        @Override
        public double residenceTime(double remaining, double key) {
            return Math.max(remaining, remaining / (1 - sizes.load().total()) - residenceSaving.below(remaining));
        }

        @Override
        public double futureCostAlone(double remaining, double key) {
            return sizes.futureCostAlone(remaining, key) + squares.below(remaining) / 2;
        }

        @Override
        public long bytes() {
            return sizes.bytes() + squares.bytes() + residenceSaving.bytes();
        }
    }
}
