package io.usher.value.stream;

import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/** A Gauss–Legendre rule on [0, 1], which can also integrate the polynomial through its nodes part of the way. */
final class GaussRule {
    static final GaussRule FULL = new GaussRule(8);
    static final GaussRule MIDPOINT = new GaussRule(1);

    private final GaussIntegrator rule;
    private final RealMatrix toCoefficients;

    private GaussRule(int order) {
        rule = new GaussIntegratorFactory().legendre(order, 0, 1);
        RealMatrix slopes = MatrixUtils.createRealMatrix(order, order);
        for (int node = 0; node < order; node++) {
            for (int power = 0; power < order; power++) {
                slopes.setEntry(node, power, (power + 1) * Math.pow(rule.getPoint(node), power));
            }
        }
        toCoefficients = new LUDecomposition(slopes).getSolver().getInverse();
    }

    int order() {
        return rule.getNumberOfPoints();
    }

    double node(int index) {
        return rule.getPoint(index);
    }

    double weight(int index) {
        return rule.getWeight(index);
    }

    /** The coefficients of s, s², … in the integral from 0 to s of a function with these values at the nodes. */
    double[] antiderivative(double[] values) {
        return toCoefficients.operate(values);
    }
}
