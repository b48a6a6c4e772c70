package io.usher.cli;

import java.io.PrintStream;

/** Draws progress on a stream. Where that is not a terminal, the bar grows and is never redrawn. */
final class ProgressBar {
    private static final int WIDTH = 30;

    private final PrintStream err;
    private final String title;
    private final boolean redrawn;
    private int drawn = -1;
    private boolean ended;

    ProgressBar(PrintStream err, String title, boolean redrawn) {
        this.err = err;
        this.title = title;
        this.redrawn = redrawn;
    }

    synchronized void draw(double progress) {
        int marks = Math.max(drawn, (int) (WIDTH * progress));
        if (!ended) {
            err.print(
                    redrawn
                            ? "\r" + title + " [" + "#".repeat(marks) + " ".repeat(WIDTH - marks) + "] "
                                    + (int) (100 * progress) + "%"
                            : (drawn < 0 ? title + " [" : "")
                                    + "#".repeat(marks - Math.max(0, drawn))
                                    + (marks == WIDTH && drawn < WIDTH ? "] 100%" : ""));
            err.flush();
            drawn = marks;
        }
    }

    synchronized boolean begun() {
        return drawn >= 0;
    }

    synchronized void end() {
        ended = true;
        if (drawn >= 0) {
            err.println();
        }
    }
}
