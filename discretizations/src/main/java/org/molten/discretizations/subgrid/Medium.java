package org.molten.discretizations.subgrid;

import java.util.List;
import org.molten.discretizations.grid.ControlVolumes;

/** The control volumes of a grid, and the conductivities, at most one for each axis, that decide what belongs to each node. */
record Medium(Features features, List<ControlVolumes> volumes, List<Conductor> conductors) {}
