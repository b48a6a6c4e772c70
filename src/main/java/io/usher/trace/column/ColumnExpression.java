package io.usher.trace.column;

import io.usher.model.text.MessageText;
import io.usher.model.text.NameSuggester;
import io.usher.model.text.SignificantDigits;
import io.usher.model.validation.InvalidInputException;
import io.usher.model.validation.Require;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A weighted sum of columns, such as {@code 0.0001*prompt + 0.03*reply}. */
public record ColumnExpression(List<Term> terms, double constant) {
    private static final int LONGEST = 2000;
    private static final Pattern NUMBER = Pattern.compile("(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");
    private static final Pattern WORD = Pattern.compile("[^-+*/]*");

    /** @param weighted whether a factor was written, which then stands in for the column's unit */
    public record Term(String column, double weight, boolean weighted) {}

    static ColumnExpression of(String column) {
        return new ColumnExpression(List.of(), 0).plus(1, column);
    }

    ColumnExpression plus(double sign, String column) {
        return new ColumnExpression(
                Stream.concat(terms.stream(), Stream.of(new Term(column, sign, false)))
                        .toList(),
                constant);
    }

    /** The column of an expression that must be no more than that. */
    String onlyColumn(String field) {
        if (terms.size() != 1 || constant != 0 || terms.get(0).weighted) {
            throw new InvalidInputException(field, "is not one column", "Name a single column");
        }
        return terms.get(0).column;
    }

    public boolean has(String column) {
        return terms.stream().anyMatch(term -> term.column.equals(column));
    }

    /** Whether it is one column less another, as the time from a start to an end is. */
    public boolean isSpan() {
        return terms.size() == 2 && terms.get(0).weight == -terms.get(1).weight;
    }

    public static ColumnExpression parse(String field, String text, List<String> columns) {
        if (text.length() > LONGEST) {
            throw new InvalidInputException(field, "has over " + LONGEST + " characters", "Shorten it");
        }
        return new Parser(field, text, columns).sum();
    }

    @Override
    public String toString() {
        String sum = terms.stream()
                .map(term -> (term.weight < 0 ? " - " : " + ")
                        + (term.weighted ? SignificantDigits.format(Math.abs(term.weight)) + "*" : "")
                        + MessageText.printable(term.column))
                .collect(Collectors.joining());
        return ((constant == 0 ? "" : SignificantDigits.format(constant)) + sum).replaceFirst("^ \\+ ", "");
    }

    /** A column's name may hold spaces and dashes, so the names themselves tell where a factor ends. */
    private static final class Parser {
        private final String field;
        private final List<String> columns;
        private String rest;

        Parser(String field, String text, List<String> columns) {
            this.field = field;
            this.columns = columns;
            rest = text.strip();
        }

        ColumnExpression sum() {
            List<Term> terms = new ArrayList<>();
            double constant = 0;
            for (double sign = take("-") ? -1 : 1; sign != 0; sign = take("+") ? 1 : take("-") ? -1 : 0) {
                Term term = term(sign);
                if (term.column.isEmpty()) {
                    constant += term.weight;
                } else {
                    terms.add(term);
                }
            }
            if (!rest.isEmpty()) {
                throw malformed();
            }
            return new ColumnExpression(terms, constant);
        }

        private Term term(double sign) {
            String column = "";
            double weight = sign;
            boolean weighted = false;
            for (int power = 1; power != 0; power = take("*") ? 1 : take("/") ? -1 : 0) {
                Optional<String> named = column();
                if (named.isPresent() && (!column.isEmpty() || power < 0)) {
                    throw new InvalidInputException(
                            field,
                            "multiplies or divides by a column",
                            "Give a weighted sum, such as 0.001*a + 0.03*b");
                }
                column = named.orElse(column);
                weighted |= named.isEmpty();
                weight = named.isPresent() ? weight : power > 0 ? weight * number() : weight / number();
            }
            return new Term(column, Require.finite(field, weight), weighted);
        }

        private Optional<String> column() {
            Optional<String> longest = columns.stream()
                    .filter(name -> !name.isEmpty()
                            && rest.regionMatches(true, 0, name, 0, name.length())
                            && rest.substring(name.length()).matches("(?s)\\s*([-+*/].*)?"))
                    .max(Comparator.comparingInt(String::length).thenComparing(name -> rest.startsWith(name)));
            longest.ifPresent(name -> skip(name.length()));
            return longest;
        }

        private double number() {
            Matcher number = NUMBER.matcher(rest);
            if (number.lookingAt()) {
                skip(number.end());
                return Double.parseDouble(number.group());
            }
            Matcher word = WORD.matcher(rest);
            if (!word.lookingAt() || word.group().isBlank() || rest.startsWith("(")) {
                throw malformed();
            }
            String name = word.group().strip();
            throw new InvalidInputException(
                    field,
                    MessageText.quote(name) + " is not a column",
                    NameSuggester.suggest(
                            name, columns.stream().map(MessageText::printable).toList()));
        }

        private boolean take(String symbol) {
            boolean there = rest.startsWith(symbol);
            skip(there ? symbol.length() : 0);
            return there;
        }

        private void skip(int characters) {
            rest = rest.substring(characters).strip();
        }

        private InvalidInputException malformed() {
            return new InvalidInputException(
                    field,
                    "cannot be read " + (rest.isEmpty() ? "to its end" : "from " + MessageText.quote(rest)),
                    "Give a column or a weighted sum, such as 0.001*a + 0.03*b");
        }
    }
}
