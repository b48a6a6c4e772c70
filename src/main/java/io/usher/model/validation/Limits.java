package io.usher.model.validation;

/** The stated limits on input. docs/operations.md lists them for users. */
public final class Limits {
    public static final int DOCUMENT_BYTES = 8 << 20;
    /** Names, values and brackets in a document, once its YAML aliases are expanded. */
    public static final int DOCUMENT_TOKENS = 2_000_000;

    /** Entries in any one list or object of a document. No field takes more. */
    public static final int DOCUMENT_ENTRIES = 250_000;

    public static final int NESTING = 32;
    public static final int SPLIT_DEPTH = 8;
    public static final int SYSTEMS = 1000;
    public static final int SERVERS = 1024;
    public static final int WORKERS = 1024;
    public static final int CLASSES = 64;
    public static final int ROUTES = 256;
    public static final int SAMPLES = DOCUMENT_ENTRIES;
    public static final int LISTED_VALUES = 10_000;
    public static final int JOBS_PER_QUEUE = 100_000;

    public static final int COUNT = 1_000_000_000;

    /** Bytes of tables behind one system. */
    public static final long TABLE_BYTES =
            Math.min(256L << 20, Runtime.getRuntime().maxMemory() / 6);

    /** PUTs, maps and large bodies under way at once. */
    public static final int COSTLY_REQUESTS = 32;

    /** Arithmetic steps that one system's tables may take: about a minute. */
    public static final double BUILD_STEPS = 6e10;

    /** Entries in a round-robin sequence. */
    public static final int SEQUENCE = 4096;

    /** Entries in a round-robin sequence that has value functions. */
    public static final int VALUED_SEQUENCE = 512;

    /** Turns of one server in such a sequence. */
    public static final int VALUED_TURNS = 64;

    /** Servers whose roles take an assignment solver, at O(n³) a decision. */
    public static final int ASSIGNED_SERVERS = 256;

    /** States in the box of {@code optimal}, for up to four servers. A box that sizes itself stops at a quarter. */
    public static final int BOX_STATES =
            (int) Math.min(1_200_000, Runtime.getRuntime().maxMemory() / 800);

    public static final int PERIODIC_BOX_STATES = 120_000;

    /** Servers under {@code optimal} with sizes. */
    public static final int GRID_SERVERS = 3;

    /** Rows in one answer with value functions. */
    public static final int TABLE_ROWS = 200_000;

    /** Jobs in a trace or a synthetic workload. */
    public static final int SIMULATED_JOBS = 100_000_000;

    /** The same, for a simulation that the service runs. */
    public static final int SERVED_SIMULATED_JOBS = 10_000_000;

    public static final int COMPARED_POLICIES = 32;
    public static final int OPEN_SIMULATIONS = 4;
    public static final int KEPT_SIMULATIONS = 32;
    public static final int SIMULATION_MINUTES = 10;

    /** Tracked jobs of one system. Past this, the job nearest to the end of its lease expires. */
    public static final int JOBS_IN_FLIGHT = 50_000;

    /** Servers that a relay or a printed config tries for one request. */
    public static final int TRIES = 8;

    public static final int LEARNED_CLASSES = 4096;
    public static final int COMPLETIONS = 10_000;

    /** Characters in one line of a trace. */
    public static final int TRACE_LINE = 1 << 20;

    /** Numbers stay in this range, so that no product of a few of them overflows. */
    public static final double LARGEST = 1e15;

    public static final double SMALLEST = 1e-15;

    private Limits() {}
}
