package io.usher.live.estimate;

/**
 * Measures whether a busy farm gets through more in trials than just before each, while it was kept to its limits.
 * It only counts the work that ends, so it holds where the workers, the speeds and the replay are all wrong together.
 * The trials add up in a cumulative sum test (Page, 1954).
 */
public final class TrialGainEstimator {
    /** A trial is set against this many of its lengths of holding. Over more, the sizes would be learned anew. */
    private static final double MEMORY = 3;

    /** That measure also fades over this many lengths of any time, since another burst has other jobs. */
    private static final double FADING = 10;

    /** The test is between no gain and this one. Less than half of it is worth less than the order of release. */
    private static final double GAIN = 0.3;

    /** A trial counts as at most this gain, so that one burst of quick jobs does not decide. */
    private static final double LARGEST_GAIN = 0.5;

    /** The log of the likelihood ratio that shows a gain. Chance gets there from 0 in under one try in 20. */
    private static final double SHOWN = 3;

    /** Most farms whose limits were lately lifted or raised do gain, so this much more is enough for them. */
    private static final double SHOWN_AGAIN = 1;

    /** A trial that adds less has too little holding to be set against, and would go on for ever. */
    private static final double TELLING = 0.1;

    /** No trial is more exact than a twentieth, since the order of release changes which jobs end in it. */
    private static final double LEAST_VARIANCE = 0.0025;

    /** The swings of the throughput are measured on this many spells for each length of a trial. */
    private static final double SPELLS = 3;

    /** They are those of the last thirty spells or so. */
    private static final double EARLIER_SPELLS = 0.97;

    /** Until they are measured, they count as one swing of a fifth. */
    private static final double FIRST_SWING = 0.2;

    private Throughput held = Throughput.NONE;
    private Throughput tried = Throughput.NONE;
    private Throughput spell = Throughput.NONE;
    private double squaredSwings = FIRST_SWING * FIRST_SWING;
    private double spells = 1;

    /** The cumulative sum of the log likelihood ratios of past trials. It is never below 0, since servers change. */
    private double evidence;

    private boolean suspected;

    /** @param lengths the time that has passed, in lengths of a trial */
    public void age(double lengths) {
        held = held.faded(Math.exp(-lengths / FADING));
    }

    /**
     * Adds a time for which jobs were held and the servers were kept to their limits.
     *
     * @param length the seconds of a trial
     */
    public void held(Throughput done, double length) {
        held = held.faded(Math.exp(-done.seconds() / (MEMORY * length))).plus(done);
        spell = spell.plus(done);
        if (spell.seconds() >= length / SPELLS) {
            // On real sites all jobs are slow for a while and then fast, by more than the noise of each explains.
            double swing = spell.rate() / held.rate() - 1;
            double byChance = held.squaredError(spell.seconds()) * Math.max(0, 1 - spell.seconds() / held.seconds());
            // A spell in which next to no job ends says nothing of that.
            if (byChance < 1) {
                squaredSwings = EARLIER_SPELLS * squaredSwings + swing * swing - byChance;
                spells = EARLIER_SPELLS * spells + 1;
            }
            spell = Throughput.NONE;
        }
    }

    /** Adds a time for which the jobs of a trial waited at the servers. */
    public void tried(Throughput done) {
        tried = tried.plus(done);
    }

    /** Adds the present trial, if there is one, to the earlier ones. */
    public void endTrial() {
        evidence = Math.max(0, evidence + present());
        tried = Throughput.NONE;
    }

    /** While there is other evidence that the farm gains by its queues, a trial needs to show less. */
    public void suspect(boolean otherEvidence) {
        suspected = otherEvidence;
    }

    /** Starts afresh after the limits were lifted, for whatever reason. */
    public void lifted() {
        evidence = SHOWN - SHOWN_AGAIN;
        held = Throughput.NONE;
        tried = Throughput.NONE;
    }

    /** Whether the present trial adds to evidence that is nearly enough, so that it is worth going on. */
    public boolean likely() {
        return present() > TELLING && total() > SHOWN - SHOWN_AGAIN;
    }

    /** Whether the trials so far, with the present one, show a gain. */
    public boolean shown() {
        return total() > SHOWN;
    }

    private double total() {
        return Math.max(evidence, suspected ? SHOWN - SHOWN_AGAIN : 0) + present();
    }

    /** The log likelihood ratio of the present trial. It is 0 until there is something to compare. */
    private double present() {
        Throughput both = held.plus(tried);
        double variance = LEAST_VARIANCE
                + both.squaredError(tried.seconds())
                + both.squaredError(held.seconds())
                + Math.max(0, squaredSwings / spells);
        double gain = Math.max(GAIN - LARGEST_GAIN, Math.min(LARGEST_GAIN, (tried.rate() - held.rate()) / both.rate()));
        double ratio = GAIN * (gain - GAIN / 2) / variance;
        return Double.isFinite(ratio) ? ratio : 0;
    }
}
