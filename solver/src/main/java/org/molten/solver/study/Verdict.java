package org.molten.solver.study;

import java.util.List;
import java.util.Map;
import org.molten.solver.Outcome;

/** A run, and how far it can be believed. {@code warnings} has the run's own too, and {@code seconds} is what the further solves took. */
public record Verdict(
        Outcome outcome,
        boolean resolved,
        Map<String, Double> estimatedErrors,
        Map<String, Double> estimatedReportErrors,
        List<String> warnings,
        double seconds) {}
