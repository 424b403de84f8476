package org.molten.discretizations.language;

/** A jet whose stencil along an axis is moved one point: towards lower indices if {@code bias} is -1. */
public record Biased(Jet jet, int axis, int bias) implements Leaf {}
