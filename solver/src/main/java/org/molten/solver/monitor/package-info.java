/** What is measured as a run goes: reports, conditions, and the roughness of the solution. */
@NullMarked
package org.molten.solver.monitor;

import org.jspecify.annotations.NullMarked;
