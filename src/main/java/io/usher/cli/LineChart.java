package io.usher.cli;

import io.usher.evaluation.GainBreakdown;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A chart of a few lines, in the coordinates of an SVG picture. The template draws it. */
record LineChart(
        String title,
        String caption,
        String xTitle,
        String yTitle,
        List<Tick> xTicks,
        List<Tick> yTicks,
        List<Line> lines) {
    /** Across, places are in per cent of the plot's width, so that text keeps its size on a phone. */
    private static final double LEFT = 0;

    private static final double RIGHT = 100;
    private static final double TOP = 15;
    private static final double BOTTOM = 285;

    record Tick(double at, String label) {}

    record Line(int number, String name, String points) {}

    /** @param scale turns a value into one on which the axis is even */
    record Axis(String title, List<Double> ticks, DoubleUnaryOperator scale, DoubleFunction<String> label) {
        private double place(double value, double from, double to) {
            double first = scale.applyAsDouble(ticks.get(0));
            return from
                    + (to - from)
                            * (scale.applyAsDouble(value) - first)
                            / (scale.applyAsDouble(ticks.get(ticks.size() - 1)) - first);
        }

        private List<Tick> marks(double from, double to) {
            return ticks.stream()
                    .map(tick -> new Tick(Math.round(10 * place(tick, from, to)) / 10.0, label.apply(tick)))
                    .toList();
        }
    }

    /** A point whose value is NaN is left out of its line. */
    static LineChart of(
            String title, String caption, Axis x, Axis y, List<String> names, List<GainBreakdown.Point> points) {
        return new LineChart(
                title,
                caption,
                x.title,
                y.title,
                x.marks(LEFT, RIGHT),
                y.marks(BOTTOM, TOP),
                IntStream.range(0, names.size())
                        .mapToObj(line -> new Line(
                                line,
                                names.get(line),
                                points.stream()
                                        .filter(point -> Double.isFinite(
                                                point.responses().get(line)))
                                        .map(point -> String.format(
                                                Locale.ROOT,
                                                "%.1f,%.1f",
                                                x.place(point.at(), LEFT, RIGHT),
                                                y.place(point.responses().get(line), BOTTOM, TOP)))
                                        .collect(Collectors.joining(" "))))
                        .toList());
    }
}
