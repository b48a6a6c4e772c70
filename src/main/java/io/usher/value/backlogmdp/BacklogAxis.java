package io.usher.value.backlogmdp;

import java.util.stream.IntStream;

/**
 * One server's backlogs on the grid: evenly spaced near 0, and growing geometrically beyond. A value between them is a
 * parabola through three, since a straight line would add variance to every job and overstate the waits.
 */
final class BacklogAxis {
    static final int STENCIL = 3;

    final double[] points;
    private final double knee;
    private final double growth;
    private final double farWeight;

    /** @param farWeight beyond the last point, a value grows as this times backlog²/2 */
    BacklogAxis(int count, double knee, double end, double farWeight) {
        this.knee = knee;
        this.farWeight = farWeight;
        growth = Math.log1p(end / knee) / (count - 1);
        points = IntStream.range(0, count)
                .mapToDouble(k -> knee * Math.expm1(k * growth))
                .toArray();
    }

    BacklogAxis with(int count) {
        return new BacklogAxis(count, knee, end(), farWeight);
    }

    double end() {
        return points[points.length - 1];
    }

    /** Writes the weights of three neighbouring points that give the value at a backlog, and returns the first. */
    int stencil(double backlog, double[] weights, int offset) {
        double at = Math.min(backlog, end());
        int first = Math.min(points.length - STENCIL, (int) (Math.log1p(at / knee) / growth + 1e-9));
        double a = points[first];
        double b = points[first + 1];
        double c = points[first + 2];
        weights[offset] = (at - b) * (at - c) / ((a - b) * (a - c));
        weights[offset + 1] = (at - a) * (at - c) / ((b - a) * (b - c));
        weights[offset + 2] = (at - a) * (at - b) / ((c - a) * (c - b));
        return first;
    }

    /** The value of a backlog under a random split, which bounds the optimal one. */
    double bound(double backlog) {
        return farWeight * backlog * backlog / 2;
    }

    /** What the part of a backlog beyond the grid adds to a value. */
    double beyond(double backlog) {
        return backlog > end() ? bound(backlog) - bound(end()) : 0;
    }

    /** The weights of a point and the two below it in the slope there. The slope at 0 is 0. */
    double[] slope(int point) {
        if (point < 2) {
            return new double[] {2.0 * point / points[1], -2.0 * point / points[1], 0};
        }
        double near = points[point] - points[point - 1];
        double far = points[point - 1] - points[point - 2];
        return new double[] {
            (2 * near + far) / (near * (near + far)), -(near + far) / (near * far), near / (far * (near + far))
        };
    }
}
