package io.usher.live.observation;

import io.usher.live.job.Completion;

/** What the end of a job shows of its server and of its class. */
public enum Outcome {
    /** The server did the job's work. Only this teaches sizes, speeds and workers. */
    WORK,
    /** The connection became a WebSocket or the like, whose time open is no work. */
    STREAM,
    /** The server found fault with the request. That shows only that it answers. */
    CLIENT_ERROR,
    /** The server turned the job away without doing it, perhaps because it was full. */
    REFUSAL,
    FAULT,
    /** The client gave up on a job that was overdue, for which the server may be to blame. */
    TIMEOUT,
    /** The client left for reasons of its own, or the reply was cut short. */
    NOTHING;

    /** A client that gives up has the server to blame only after this many seconds. */
    private static final double LEAST_PATIENCE = 0.25;

    /** Whether it may count against the server. */
    public boolean blamesServer() {
        return this == REFUSAL || this == FAULT || this == TIMEOUT;
    }

    /**
     * @param stay the seconds for which the job was at its server
     * @param quick whether it ended too soon to have had its work done
     * @param overdue whether it had run for longer than its class is known to take
     * @param endedByClients whether jobs of its class usually last until their clients leave
     */
    public static Outcome of(
            Completion completion, double stay, boolean quick, boolean overdue, boolean endedByClients) {
        if (completion.upgraded()) {
            return STREAM;
        }
        return switch (completion.outcome()) {
            case OK -> completion.clientError() ? CLIENT_ERROR : WORK;
            case ABORTED -> endedByClients && !quick ? WORK : overdue && stay > LEAST_PATIENCE ? TIMEOUT : NOTHING;
            case REFUSED -> REFUSAL;
            // Servers also shed load with 503, or by closing the connection, which a proxy reports as 502.
            case FAILED -> quick && !Integer.valueOf(500).equals(completion.status()) ? REFUSAL : FAULT;
        };
    }
}
