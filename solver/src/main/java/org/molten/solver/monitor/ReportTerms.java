package org.molten.solver.monitor;

import java.util.List;
import org.molten.discretizations.language.Jet;
import org.molten.discretizations.language.Measure;
import org.molten.kernels.expr.Expr;
import org.molten.kernels.expr.Graphs;
import org.molten.kernels.expr.Op;

/** The size of the terms that make up a report, against which one that should be zero is judged. */
final class ReportTerms {
    private ReportTerms() {}

    /** Sums become sums of magnitudes, and a value at a point the largest anywhere. A sum with a slope stays whole: drift and diffusion make one flux, however nearly they cancel. */
    static Expr of(Expr report) {
        return Graphs.rewrite(report, (node, sizes) -> switch (node.op()) {
            case ADD, SUBTRACT ->
                Graphs.symbols(node, Jet.class).stream().anyMatch(jet -> jet.order() > 0)
                        ? node.abs()
                        : sizes.get(0).plus(sizes.get(1));
            case NEGATE, ABS -> sizes.get(0);
            case MULTIPLY, SQRT -> node.with(sizes);
            case DIVIDE -> sizes.get(0).over(node.operand(1).abs());
            default -> node.data() instanceof Measure measure ? of(measure) : node.abs();
        });
    }

    private static Expr of(Measure measure) {
        boolean summed = measure.kind() == Measure.Kind.MEAN || measure.kind() == Measure.Kind.INTEGRAL;
        Expr largest = new Measure(Measure.Kind.MAX, of(measure.term()).map(Op.FINITE), List.of(), null).expr();
        return !summed
                ? largest
                : measure.surface() == null
                        ? measure.of(of(measure.term())).expr()
                        : largest.times(measure.of(Expr.ONE).expr());
    }
}
