package org.molten.solver.nonlinear;

import org.molten.solver.linear.stage.StageSolver;

/** How well the solve that gave a correction stands for the true Jacobian at the value that was corrected. */
interface MatrixQuality {
    StageSolver.Accuracy accuracy();

    /** Whether it solved with that very Jacobian, because the Jacobian is constant or because products are taken afresh. */
    boolean isTrue();

    /** Whether the matrix was assembled at that very value. */
    boolean isFresh();

    /** Whether assembling the matrix again would gain nothing. */
    boolean isCurrent();

    /** Whether the Jacobian depends on the solution. */
    boolean isNonlinear();
}
