package io.usher.replay;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** What became of the ordinary users' requests in one run. */
public final class Answers {
    private final List<Answer> answers = new ArrayList<>();
    private int refusals;

    private record Answer(String route, double seconds) {}

    /** @param seconds from its first try to its answer, or infinite if it got none */
    public void add(String route, double seconds) {
        answers.add(new Answer(route, seconds));
    }

    public void refused() {
        refusals++;
    }

    /** Those of these routes or, given none, of all. */
    private DoubleStream times(String... routes) {
        return answers.stream()
                .filter(answer -> routes.length == 0 || List.of(routes).contains(answer.route))
                .mapToDouble(Answer::seconds);
    }

    /** The mean response time, where a request that is not answered in time counts as the whole patience. */
    public double cost(String... routes) {
        return times(routes)
                .map(time -> Math.min(OverloadCase.PATIENCE, time))
                .average()
                .orElse(Double.NaN);
    }

    /** The mean response time of the requests that were answered, however late. */
    public double mean(String... routes) {
        return times(routes).filter(Double::isFinite).average().orElse(Double.NaN);
    }

    /** The share that was answered in time. */
    public double answered(String... routes) {
        return times(routes)
                .map(time -> time <= OverloadCase.PATIENCE ? 1 : 0)
                .average()
                .orElse(Double.NaN);
    }

    /** The refusals for each request. */
    public double refusals() {
        return (double) refusals / answers.size();
    }
}
