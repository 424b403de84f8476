package org.molten.solver;

import org.junit.jupiter.api.Tag;

/** PoCL takes minutes over these kernels, so CI runs this with the long tests. */
@Tag("opencl")
class OpenClTest extends BackendSuite {
    @Override
    String backend() {
        return "opencl";
    }
}
