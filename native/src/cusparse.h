// The objects of the stand-in for cuSPARSE.
#pragma once
#include <vector>

#include "emulator.h"

struct SpMat {
    int rows, entries;
    int *rowStarts, *columns;
    double* values;
    bool upper, unitDiagonal;

    // Checks the pointers and the pattern, whose columns must be sorted.
    void validate() const;
};

struct DnVec {
    int64_t size;
    double* values;
};

// An analysis keeps a copy of the values, as the real one may: changed values need a new analysis.
struct SpSV {
    const SpMat* matrix;
    void* buffer;
    std::vector<double> values;
};

struct IluInfo {
    const int* analysedColumns;
    int policy;
};

extern Handles<int> libraryHandles;
extern Handles<short> descriptions;
extern Handles<SpMat> matrices;
extern Handles<DnVec> vectors;
extern Handles<SpSV> plans;
extern Handles<IluInfo> iluInfos;

// Runs a call's body with a context, and reports any broken rule as cuSPARSE's invalid value.
template <class Body> int sparseCall(const char* call, Body body) {
    int status = guarded(call, [&] { requireContext(), body(); });
    return status == 0 ? 0 : status == CUDA_ERROR_INVALID_CONTEXT ? CUSPARSE_STATUS_NOT_INITIALIZED : CUSPARSE_STATUS_INVALID_VALUE;
}
