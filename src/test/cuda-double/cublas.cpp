// The cuBLAS calls that the backend makes, as plain column-major loops.
#include "machine.h"

namespace {

constexpr int ALLOC_FAILED = 3;
constexpr int INVALID_VALUE = 7;
constexpr int EXECUTION_FAILED = 13;
constexpr int LOWER = 0;
constexpr int LEFT = 0;
constexpr int NON_UNIT = 0;

double entry(const double* matrix, int leading, int transposed, long i, long j) {
    return transposed ? matrix[j + i * leading] : matrix[i + j * leading];
}

struct Solve {
    int side, fill, transposed, diagonal, m, n;
    double alpha;
    int lda, ldb;

    void operator()(const double* a, double* b, int device) const {
        const int order = side == LEFT ? m : n;
        require(diagonal == NON_UNIT, "a unit diagonal, which the double lacks");
        require_matrix(a, order, order, lda, device);
        require_matrix(b, m, n, ldb, device);
        // From the right, it is the transposed system from the left.
        const int flipped = (transposed != 0) != (side != LEFT);
        const bool forward = (fill == LOWER) != flipped;
        const long step = side == LEFT ? 1 : ldb;
        for (long line = 0; line < (side == LEFT ? n : m); line++) {
            double* x = b + line * (side == LEFT ? ldb : 1);
            for (int done = 0; done < order; done++) {
                const int i = forward ? done : order - 1 - done;
                double value = alpha * x[i * step];
                for (int k = forward ? 0 : i + 1; k < (forward ? i : order); k++) {
                    value -= entry(a, lda, flipped, i, k) * x[k * step];
                }
                x[i * step] = value / entry(a, lda, 0, i, i);
            }
        }
    }
};

}  // namespace

#define BLAS(...) return api(__func__, INVALID_VALUE, [&]() -> int { __VA_ARGS__; return 0; })
#define QUEUE(...) if (!launch(handle, [=] { __VA_ARGS__; })) return EXECUTION_FAILED

extern "C" {

int cublasCreate_v2(Handle** handle) { BLAS(if (!create_handle(handle)) return ALLOC_FAILED); }

int cublasDestroy_v2(Handle* handle) { BLAS(destroy_handle(handle)); }

int cublasSetStream_v2(Handle* handle, Stream* stream) { BLAS(set_stream(handle, stream)); }

int cublasGetProperty(int which, int* value) { BLAS(*value = which == 0 ? 12 : int(machine.numbers["cublas"])); }

int cublasDgemmStridedBatched(Handle* handle, int flip_a, int flip_b, int m, int n, int k, const double* alpha_at,
                              const double* a, int lda, long long stride_a, const double* b, int ldb,
                              long long stride_b, const double* beta_at, double* c, int ldc, long long stride_c,
                              int count) {
    const double alpha = *alpha_at;
    const double beta = *beta_at;
    const auto multiply = [=](const double* a, const double* b, double* c) {
        require_matrix(a, flip_a ? k : m, flip_a ? m : k, lda, handle->device);
        require_matrix(b, flip_b ? n : k, flip_b ? k : n, ldb, handle->device);
        require_matrix(c, m, n, ldc, handle->device);
        require(c != a && c != b, "an output that is also an input");
        const double error = double(machine.numbers["wrong products"]);
        for (long j = 0; j < n; j++) {
            for (long i = 0; i < m; i++) {
                double sum = error;
                for (long l = 0; l < k; l++) {
                    sum += entry(a, lda, flip_a, i, l) * entry(b, ldb, flip_b, l, j);
                }
                c[i + j * ldc] = alpha * sum + (beta == 0 ? 0 : beta * c[i + j * ldc]);
            }
        }
    };
    BLAS(require(count == 1 || stride_c >= long(n - 1) * ldc + m, "outputs that overlap");
         QUEUE(for (long i = 0; i < count; i++) multiply(a + i * stride_a, b + i * stride_b, c + i * stride_c)));
}

int cublasDtrsm_v2(Handle* handle, int side, int fill, int transposed, int diagonal, int m, int n, const double* alpha,
                   const double* a, int lda, double* b, int ldb) {
    const Solve solve{side, fill, transposed, diagonal, m, n, *alpha, lda, ldb};
    BLAS(QUEUE(solve(a, b, handle->device)));
}

int cublasDtrsmBatched(Handle* handle, int side, int fill, int transposed, int diagonal, int m, int n,
                       const double* alpha, const double* const* a, int lda, double* const* b, int ldb, int count) {
    const Solve solve{side, fill, transposed, diagonal, m, n, *alpha, lda, ldb};
    BLAS(QUEUE(require_on_device(a, count * sizeof *a, handle->device);
               require_on_device(b, count * sizeof *b, handle->device);
               for (int i = 0; i < count; i++) solve(a[i], b[i], handle->device)));
}
}
