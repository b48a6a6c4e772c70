package io.usher.model.collection;

import java.util.Arrays;

/** A heap of numbers with the least on top. Unlike a PriorityQueue it boxes nothing, since simulations lean on it. */
public final class DoubleHeap {
    private final double[] values;
    private int size;

    public DoubleHeap(int capacity) {
        values = new double[capacity];
    }

    /** A full heap of equal numbers. */
    public static DoubleHeap filled(int count, double value) {
        DoubleHeap heap = new DoubleHeap(count);
        heap.fill(value);
        return heap;
    }

    /** Replaces all that it holds with equal numbers, until it is full. */
    public void fill(double value) {
        Arrays.fill(values, value);
        size = values.length;
    }

    public int size() {
        return size;
    }

    public double least() {
        return values[0];
    }

    public void add(double value) {
        int place = size++;
        for (; place > 0 && values[(place - 1) / 2] > value; place = (place - 1) / 2) {
            values[place] = values[(place - 1) / 2];
        }
        values[place] = value;
    }

    public void removeLeast() {
        replaceLeast(values[--size]);
    }

    public void replaceLeast(double value) {
        int place = 0;
        for (int child = 1; child < size; child = 2 * place + 1) {
            child += child + 1 < size && values[child + 1] < values[child] ? 1 : 0;
            if (values[child] >= value) {
                break;
            }
            values[place] = values[child];
            place = child;
        }
        values[place] = value;
    }

    /** The sum of what each number is above this one. */
    public double sumAbove(double level) {
        double sum = 0;
        for (int i = 0; i < size; i++) {
            sum += Math.max(0, values[i] - level);
        }
        return sum;
    }
}
