package io.usher.document;

import io.usher.model.text.MessageText;
import java.util.regex.Pattern;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import tools.jackson.core.JacksonException;
import tools.jackson.core.exc.StreamConstraintsException;

/** Puts the parsers' syntax errors in a user's words. */
final class SyntaxErrors {
    /** The parsers' advice to programmers, and their descriptions of the source. */
    private static final Pattern NOISE = Pattern.compile(
            "(?s)(: enable `.*|: \\(java\\..*| \\(not recognized as one.*| \\(for \\w+ starting at.*| \\(start marker at.*|, from `.*?`|\\n.*)");

    private SyntaxErrors() {}

    static MalformedDocumentException explain(JacksonException failure, DocumentFormat format, String text) {
        int line = failure.getLocation() == null
                ? 0
                : Math.max(0, failure.getLocation().getLineNr());
        String problem = failure.getOriginalMessage();
        if (failure.getCause() instanceof MarkedYamlEngineException marked) {
            line = marked.getProblemMark().map(Mark::getLine).orElse(line - 1) + 1;
            problem = marked.getProblem();
        }
        if (failure.getCause() instanceof ReaderException unprintable) {
            // The parser meets such a character when it fills its buffer, which is far ahead of where it stands.
            int place = text.indexOf(unprintable.getCodePoint());
            line = (int) text.substring(0, place + 1).lines().count();
        }
        String reason = MessageText.printable(NOISE.matcher(problem).replaceAll(""));
        if (failure instanceof StreamConstraintsException) {
            return new MalformedDocumentException("the document is past a limit: " + reason, "Simplify it", line);
        }
        String source = text.lines().skip(Math.max(0, line - 1)).findFirst().orElse("");
        return new MalformedDocumentException(
                "not valid " + format + ": " + reason, fix(format, problem, source), line);
    }

    private static String fix(DocumentFormat format, String problem, String source) {
        if (problem.startsWith("Duplicate")) {
            return source.contains("<<")
                    ? "Give each field once: one that << brings in cannot be overridden"
                    : "Give each field once";
        }
        if (problem.startsWith("Non-standard token") || problem.startsWith("Malformed numeric")) {
            return "Give a finite number";
        }
        if (format == DocumentFormat.YAML && source.contains("\t")) {
            return "Use spaces in place of tabs";
        }
        if (source.contains("\u201C") || source.contains("\u201D")) {
            return "Use straight quotes";
        }
        return format == DocumentFormat.JSON
                ? "Correct the syntax there, or declare YAML as application/yaml or .yaml"
                : "Correct the syntax there";
    }
}
