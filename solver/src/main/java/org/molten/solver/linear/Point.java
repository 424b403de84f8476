package org.molten.solver.linear;

import org.molten.kernels.Buffer;

/** A time, a solution and its time derivative, at which a Jacobian is taken. */
public record Point(double t, Buffer u, Buffer k) {}
