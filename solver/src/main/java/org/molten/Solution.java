package org.molten;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.molten.discretizations.grid.Grid;
import org.molten.discretizations.language.Spelling;
import org.molten.solver.Frame;

/** The solution at one time. It is immutable. An unknown name or a point outside throws an IllegalArgumentException. */
public final class Solution {
    private final Frame frame;
    private final Grid grid;
    private final List<String> warnings;
    private final Map<String, Double> reports;
    private final boolean resolved;
    private final Map<String, Double> errors;

    Solution(Frame frame, List<String> warnings) {
        this(frame, Map.of(), warnings, true, Map.of());
    }

    private Solution(
            Frame frame,
            Map<String, Double> reports,
            List<String> warnings,
            boolean resolved,
            Map<String, Double> errors) {
        this.reports = Collections.unmodifiableMap(reports);
        this.resolved = resolved;
        this.errors = Collections.unmodifiableMap(errors);
        this.frame = frame;
        this.grid = frame.plan().model().grid();
        this.warnings = List.copyOf(warnings);
    }

    Solution with(Map<String, Double> values, boolean fineEnough, Map<String, Double> estimates) {
        return new Solution(frame, values, warnings, fineEnough, estimates);
    }

    /** Returns the time. */
    public double time() {
        return frame.time();
    }

    /** Returns the names of the unknowns. */
    public List<String> unknowns() {
        return frame.plan().model().unknowns().names();
    }

    /** Returns the nodes along the first axis, x or r; none for a system of ODEs. */
    public double[] x() {
        return nodes(0);
    }

    /** Returns the nodes along the second axis; none below 2D. */
    public double[] y() {
        return nodes(1);
    }

    /** Returns the nodes along z; none below 3D. */
    public double[] z() {
        return nodes(2);
    }

    private double[] nodes(int axis) {
        return axis < grid.dimensions() ? grid.axis(axis).nodes().clone() : new double[0];
    }

    /**
     * Returns an unknown's values, or real parts, at the nodes. In 2D, node (i, j) has the index {@code i * y().length + j}, and
     * in 3D, node (i, j, k) has {@code (i * y().length + j) * z().length + k}.
     */
    public double[] values(String unknown) {
        return inUserOrder(frame.starts(known(unknown))[0]);
    }

    /** Returns an unknown's imaginary parts at the nodes; zeros in a real problem. */
    public double[] imaginaryValues(String unknown) {
        int[] starts = frame.starts(known(unknown));
        return starts.length > 1 ? inUserOrder(starts[1]) : new double[grid.size()];
    }

    private double[] inUserOrder(int start) {
        double[] values = new double[grid.size()];
        Arrays.setAll(values, place -> frame.state()[start + grid.layout().fromUserOrder(place)]);
        return values;
    }

    /** Returns an unknown's value, or real part, at a point with one coordinate for each axis, to the grid's order. */
    public double at(String unknown, double... point) {
        return parts(unknown, point)[0];
    }

    /** Returns an unknown's imaginary part at a point. */
    public double imaginaryAt(String unknown, double... point) {
        return parts(unknown, point)[1];
    }

    /** Returns the value of each of the problem's reports. */
    public Map<String, Double> reports() {
        return reports;
    }

    /** Returns false if the grid was judged too coarse. Only a solve's result is judged, not what an observer sees. */
    public boolean isResolved() {
        return resolved;
    }

    /** Returns each unknown's estimated largest error, if the grid was automatic; otherwise nothing. */
    public Map<String, Double> estimatedErrors() {
        return errors;
    }

    /** Returns what the solve warned of. */
    public List<String> warnings() {
        return warnings;
    }

    private double[] parts(String unknown, double[] point) {
        if (!grid.contains(point)) {
            throw new IllegalArgumentException(
                    Arrays.toString(point) + " is not a point of this " + grid.dimensions() + "D domain");
        }

        return Arrays.copyOf(frame.at(known(unknown), point), 2);
    }

    private String known(String unknown) {
        if (!unknowns().contains(unknown)) {
            throw new IllegalArgumentException(
                    "there is no unknown '" + unknown + "'; " + Spelling.advice(unknown, unknowns()));
        }
        return unknown;
    }
}
