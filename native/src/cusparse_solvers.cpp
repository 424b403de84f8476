// cuSPARSE's products and solvers. Each asks for a work buffer and overwrites it, as the real ones do.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>

#include "cusparse.h"

namespace {
size_t workBytes(size_t rows) { return 1000 + 12 * rows; }

void useWork(void* buffer, size_t rows, size_t alignment) {
    memory::requireDevice(buffer, workBytes(rows), alignment);
    memset(buffer, 0xFF, workBytes(rows));
}

const SpMat& operands(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, DnVec* y, int type) {
    libraryHandles[handle];
    memory::requireHost(alpha);
    require(operation == 0 && type == CUDA_R_64F, "only plain products in doubles are emulated");
    matrices[a].validate();
    for (DnVec* vector : {x, y}) {
        require(vectors[vector].size == a->rows, "a vector of the wrong length");
        memory::requireDevice(vector->values, a->rows * sizeof(double), 16);
    }
    return *a;
}

SpMat legacyMatrix(void* handle, int rows, int entries, void* description, double* values, int* rowStarts, int* columns, IluInfo* info) {
    libraryHandles[handle], descriptions[description], iluInfos[info];
    SpMat matrix{rows, entries, rowStarts, columns, values, false, false};
    matrix.validate();
    return matrix;
}

double* entry(const SpMat& a, int row, int column) {
    int* end = a.columns + a.rowStarts[row + 1];
    int* found = std::lower_bound(a.columns + a.rowStarts[row], end, column);
    return found != end && *found == column ? a.values + (found - a.columns) : nullptr;
}

void tridiagonalOperands(void* handle, int rows, int sides, std::array<const double*, 4> arrays, int pitch) {
    libraryHandles[handle];
    require(rows >= 3 && sides == 1 && pitch >= rows, "gtsv2 needs 3 rows or more; one right side is emulated");
    for (const double* array : arrays) memory::requireDevice(array, rows * sizeof(double), sizeof(double));
}
}  // namespace

extern "C" {
int cusparseSpMV_bufferSize(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, const double* beta,
                            DnVec* y, int type, int algorithm, size_t* size) {
    return sparseCall(__func__, [&] { *size = workBytes(operands(handle, operation, alpha, a, x, y, type).rows); });
}

int cusparseSpMV(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, const double* beta, DnVec* y,
                 int type, int algorithm, void* buffer) {
    return sparseCall(__func__, [&] {
        useWork(buffer, operands(handle, operation, alpha, a, x, y, type).rows, 16);
        memory::requireHost(beta);
        require(x->values != y->values, "SpMV cannot work in place");
        for (int row = 0; row < a->rows; row++) {
            double sum = 0;
            for (int e = a->rowStarts[row]; e < a->rowStarts[row + 1]; e++) sum += a->values[e] * x->values[a->columns[e]];
            y->values[row] = *alpha * sum + (*beta == 0 ? 0 : *beta * y->values[row]);
        }
    });
}

int cusparseSpSV_bufferSize(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, DnVec* y, int type,
                            int algorithm, SpSV* plan, size_t* size) {
    return sparseCall(__func__, [&] { plans[plan], *size = workBytes(operands(handle, operation, alpha, a, x, y, type).rows); });
}

int cusparseSpSV_analysis(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, DnVec* y, int type,
                          int algorithm, SpSV* plan, void* buffer) {
    return sparseCall(__func__, [&] {
        useWork(buffer, operands(handle, operation, alpha, a, x, y, type).rows, 16);
        plans[plan] = {a, buffer, {a->values, a->values + a->entries}};
        memcpy(buffer, &plan, sizeof plan);
    });
}

int cusparseSpSV_solve(void* handle, int operation, const double* alpha, SpMat* a, DnVec* x, DnVec* y, int type,
                       int algorithm, SpSV* plan) {
    return sparseCall(__func__, [&] {
        operands(handle, operation, alpha, a, x, y, type);
        require(plans[plan].matrix == a, "a solve with no analysis of this matrix");
        memory::requireDevice(plan->buffer, workBytes(a->rows));
        require(memcmp(plan->buffer, &plan, sizeof plan) == 0, "the analysis's buffer was overwritten");
        require(memcmp(plan->values.data(), a->values, a->entries * sizeof(double)) == 0, "a solve with no analysis of these values");
        for (int k = 0; k < a->rows; k++) {
            int row = a->upper ? a->rows - 1 - k : k;
            double sum = *alpha * x->values[row];
            for (int e = a->rowStarts[row]; e < a->rowStarts[row + 1]; e++) {
                if (a->upper ? a->columns[e] > row : a->columns[e] < row) sum -= a->values[e] * y->values[a->columns[e]];
            }
            require(a->unitDiagonal || entry(*a, row, row), "a missing diagonal entry");
            y->values[row] = a->unitDiagonal ? sum : sum / *entry(*a, row, row);
        }
    });
}

int cusparseDcsrilu02_bufferSize(void* handle, int rows, int entries, void* description, double* values, int* rowStarts,
                                 int* columns, IluInfo* info, int* size) {
    return sparseCall(__func__, [&] {
        *size = workBytes(legacyMatrix(handle, rows, entries, description, values, rowStarts, columns, info).rows);
    });
}

int cusparseDcsrilu02_analysis(void* handle, int rows, int entries, void* description, double* values, int* rowStarts,
                               int* columns, IluInfo* info, int policy, void* buffer) {
    return sparseCall(__func__, [&] {
        useWork(buffer, legacyMatrix(handle, rows, entries, description, values, rowStarts, columns, info).rows, 128);
        *info = {columns, policy};
    });
}

int cusparseDcsrilu02(void* handle, int rows, int entries, void* description, double* values, int* rowStarts,
                      int* columns, IluInfo* info, int policy, void* buffer) {
    return sparseCall(__func__, [&] {
        SpMat a = legacyMatrix(handle, rows, entries, description, values, rowStarts, columns, info);
        require(info->analysedColumns == columns && policy <= info->policy, "a factorisation with no analysis");
        useWork(buffer, rows, 128);
        for (int row = 0; row < rows; row++) {
            require(entry(a, row, row), "a missing diagonal entry");
            for (int e = rowStarts[row]; columns[e] < row; e++) {
                values[e] /= *entry(a, columns[e], columns[e]);
                for (int later = e + 1; later < rowStarts[row + 1]; later++) {
                    if (double* above = entry(a, columns[e], columns[later])) values[later] -= values[e] * *above;
                }
            }
        }
    });
}

int cusparseDgtsv2_bufferSizeExt(void* handle, int rows, int sides, const double* lower, const double* diagonal,
                                 const double* upper, const double* right, int pitch, size_t* size) {
    return sparseCall(__func__, [&] {
        tridiagonalOperands(handle, rows, sides, {lower, diagonal, upper, right}, pitch);
        *size = workBytes(rows);
    });
}

// By Givens rotations, which like the real pivoting solver need no diagonal dominance.
int cusparseDgtsv2(void* handle, int rows, int sides, const double* lower, const double* diagonal, const double* upper,
                   double* right, int pitch, void* buffer) {
    return sparseCall(__func__, [&] {
        tridiagonalOperands(handle, rows, sides, {lower, diagonal, upper, right}, pitch);
        useWork(buffer, rows, 128);
        require(lower[0] == 0 && upper[rows - 1] == 0, "the diagonals' unused ends must be zero");
        // Each row holds its entries from the diagonal on, then its right side.
        std::vector<std::array<double, 4>> r(rows);
        r[0] = {diagonal[0], upper[0], 0, right[0]};
        for (int k = 1; k < rows; k++) {
            std::array<double, 4> top = r[k - 1], next = {lower[k], diagonal[k], upper[k], right[k]};
            double length = std::hypot(top[0], next[0]), c = top[0] / length, s = next[0] / length;
            for (int m = 0; m < 4; m++) r[k - 1][m] = c * top[m] + s * next[m];
            r[k] = {c * next[1] - s * top[1], c * next[2] - s * top[2], 0, c * next[3] - s * top[3]};
        }
        for (int k = rows - 1; k >= 0; k--) {
            double known = (k + 1 < rows ? r[k][1] * right[k + 1] : 0) + (k + 2 < rows ? r[k][2] * right[k + 2] : 0);
            right[k] = (r[k][3] - known) / r[k][0];
        }
        // The real routine reports success even where it breaks down.
        if (setting("MOLTEN_EMULATOR_SPOIL_GTSV", 0)) std::fill(right, right + rows / 2, 0.0);
    });
}
}
