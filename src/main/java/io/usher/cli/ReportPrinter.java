package io.usher.cli;

import java.io.PrintStream;
import java.util.stream.Stream;
import org.apache.commons.text.WordUtils;

/** Prints a comparison: what was read, the verdict, and then the tables with the best policy first. */
record ReportPrinter(ReportTables tables) {
    private static final int WIDTH = 100;

    void print(PrintStream out) {
        tables.opening().forEach(sentence -> printParagraph(sentence, out));
        Stream.concat(
                        Stream.ofNullable(tables.report().verdict()),
                        tables.report().warnings().stream().map(warning -> "Warning: " + warning))
                .forEach(paragraph -> {
                    out.println();
                    printParagraph(paragraph, out);
                });
        for (ReportTables.Section section : tables.sections()) {
            out.println();
            if (!section.lead().isEmpty()) {
                printParagraph(section.lead(), out);
            }
            section.table().print(out);
        }
        out.println();
        tables.notes().forEach(note -> printNote(note, out));
    }

    static void printParagraph(String text, PrintStream out) {
        out.println(WordUtils.wrap(text, WIDTH, System.lineSeparator(), false));
    }

    static void printNote(String note, PrintStream out) {
        out.println("- " + WordUtils.wrap(note, WIDTH, System.lineSeparator() + "  ", false));
    }
}
