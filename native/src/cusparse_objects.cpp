// Creates, changes and destroys cuSPARSE's handles and descriptors.
#include "cusparse.h"

Handles<int> libraryHandles;
Handles<short> descriptions;
Handles<SpMat> matrices;
Handles<DnVec> vectors;
Handles<SpSV> plans;
Handles<IluInfo> iluInfos;

void SpMat::validate() const {
    memory::requireDevice(rowStarts, (rows + size_t{1}) * sizeof(int), sizeof(int));
    memory::requireDevice(columns, entries * sizeof(int), sizeof(int));
    memory::requireDevice(values, entries * sizeof(double), sizeof(double));
    require(rowStarts[0] == 0 && rowStarts[rows] == entries, "row offsets that do not span the entries");
    for (int row = 0; row < rows; row++) {
        require(rowStarts[row] <= rowStarts[row + 1] && rowStarts[row + 1] <= entries, "row offsets that fall");
        for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++) {
            require(columns[e] >= 0 && columns[e] < rows, "a column outside the matrix");
            require(e == rowStarts[row] || columns[e - 1] < columns[e], "unsorted columns");
        }
    }
}

extern "C" {
int cusparseCreate(void** handle) { return sparseCall(__func__, [&] { *handle = libraryHandles.create(); }); }

int cusparseDestroy(void* handle) { return sparseCall(__func__, [&] { libraryHandles.destroy(handle); }); }

int cusparseSetStream(void* handle, void* stream) {
    return sparseCall(__func__, [&] { libraryHandles[handle], requireStream(stream); });
}

int cusparseCreateMatDescr(void** description) { return sparseCall(__func__, [&] { *description = descriptions.create(); }); }

int cusparseDestroyMatDescr(void* description) { return sparseCall(__func__, [&] { descriptions.destroy(description); }); }

int cusparseCreateCsrilu02Info(IluInfo** info) { return sparseCall(__func__, [&] { *info = iluInfos.create(); }); }

int cusparseDestroyCsrilu02Info(IluInfo* info) { return sparseCall(__func__, [&] { iluInfos.destroy(info); }); }

int cusparseSpSV_createDescr(SpSV** plan) { return sparseCall(__func__, [&] { *plan = plans.create(); }); }

int cusparseSpSV_destroyDescr(SpSV* plan) { return sparseCall(__func__, [&] { plans.destroy(plan); }); }

int cusparseCreateCsr(SpMat** matrix, int64_t rows, int64_t columns, int64_t entries, int* rowStarts, int* columnIndices,
                      double* values, int startType, int indexType, int base, int valueType) {
    return sparseCall(__func__, [&] {
        require(rows == columns && startType == CUSPARSE_INDEX_32I && indexType == CUSPARSE_INDEX_32I && base == 0 &&
                    valueType == CUDA_R_64F,
                "only square matrices of doubles with 32-bit indices from 0 are emulated");
        SpMat created{int(rows), int(entries), rowStarts, columnIndices, values, false, false};
        created.validate();
        *matrix = matrices.create(created);
    });
}

int cusparseDestroySpMat(SpMat* matrix) { return sparseCall(__func__, [&] { matrices.destroy(matrix); }); }

int cusparseSpMatSetAttribute(SpMat* matrix, int attribute, const void* data, size_t size) {
    return sparseCall(__func__, [&] {
        memory::requireHost(data);
        int value = *static_cast<const int*>(data);
        require(size == sizeof(int) && (value == 0 || value == 1), "not a value of the attribute");
        require(attribute == CUSPARSE_SPMAT_FILL_MODE || attribute == CUSPARSE_SPMAT_DIAG_TYPE, "not an attribute");
        (attribute == CUSPARSE_SPMAT_FILL_MODE ? matrices[matrix].upper : matrices[matrix].unitDiagonal) = value;
    });
}

int cusparseCreateDnVec(DnVec** vector, int64_t size, double* values, int valueType) {
    return sparseCall(__func__, [&] {
        require(valueType == CUDA_R_64F, "only doubles are emulated");
        memory::requireDevice(values, size * sizeof(double), 16);
        *vector = vectors.create({size, values});
    });
}

int cusparseDnVecSetValues(DnVec* vector, double* values) {
    return sparseCall(__func__, [&] {
        memory::requireDevice(values, vectors[vector].size * sizeof(double), 16);
        vectors[vector].values = values;
    });
}

int cusparseDestroyDnVec(DnVec* vector) { return sparseCall(__func__, [&] { vectors.destroy(vector); }); }
}
