// The cuSOLVER calls that the backend makes. They spoil their workspace and the triangle that they do not use.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "machine.h"

namespace {

constexpr int ALLOC_FAILED = 2;
constexpr int INVALID_VALUE = 3;
constexpr int EXECUTION_FAILED = 6;
constexpr int LOWER = 0;
constexpr int VECTORS = 1;

int work_for(int order) {
    return 3 * order + 5;
}

void spoil(double* work, int length, int order, int device) {
    require(length >= work_for(order), "too little workspace");
    require_matrix(work, length, 1, length, device);
    std::fill_n(work, length, NAN);
}

// A NaN pivot goes unreported, which NVIDIA's documents do not rule out.
void factor(int fill, long n, double* a, long lda, int* info, int device) {
    require(fill == LOWER, "the upper triangle, which the double lacks");
    require_matrix(a, n, n, lda, device);
    require_on_device(info, sizeof *info, device);
    *info = 0;
    for (long j = 0; j < n && *info == 0; j++) {
        double* column = a + j * lda;
        for (long k = 0; k < j; k++) {
            for (long i = j; i < n; i++) {
                column[i] -= a[i + k * lda] * a[j + k * lda];
            }
        }
        *info = column[j] <= 0 ? j + 1 : 0;
        const double root = *info == 0 ? std::sqrt(column[j]) : -1;
        for (long i = 0; i < n; i++) {
            column[i] = i < j ? NAN : column[i] / root;
        }
    }
}

// One-sided Jacobi rotations make the columns of A + shift·I orthogonal. They are then multiples of eigenvectors.
void decompose(long n, double* a, long lda, double* values) {
    std::vector<std::vector<double>> columns(n, std::vector<double>(n));
    double squares = 1e-300;
    for (long j = 0; j < n; j++) {
        for (long i = 0; i < n; i++) {
            columns[j][i] = a[std::max(i, j) + std::min(i, j) * lda];
            squares += columns[j][i] * columns[j][i];
        }
    }
    const double shift = 1.5 * std::sqrt(squares);
    const auto dot = [&](long p, long q) {
        return std::inner_product(columns[p].begin(), columns[p].end(), columns[q].begin(), 0.0);
    };
    for (long j = 0; j < n; j++) {
        columns[j][j] += shift;
    }
    for (bool turned = true; std::exchange(turned, false);) {
        for (long p = 0; p < n; p++) {
            for (long q = 0; q < p; q++) {
                const double shared = dot(p, q);
                if (std::abs(shared) > 2e-15 * shift * shift) {
                    turned = true;
                    const double angle = std::atan(2 * shared / (dot(p, p) - dot(q, q))) / 2;
                    const double c = std::cos(angle);
                    const double s = std::sin(angle);
                    for (long i = 0; i < n; i++) {
                        const double first = columns[p][i];
                        columns[p][i] = c * first + s * columns[q][i];
                        columns[q][i] = c * columns[q][i] - s * first;
                    }
                }
            }
        }
    }
    std::vector<std::pair<double, long>> lengths;
    for (long j = 0; j < n; j++) {
        lengths.emplace_back(std::sqrt(dot(j, j)), j);
    }
    std::sort(lengths.begin(), lengths.end());
    for (long j = 0; j < n; j++) {
        values[j] = lengths[j].first - shift;
        for (long i = 0; i < n; i++) {
            a[i + j * lda] = columns[lengths[j].second][i] / lengths[j].first;
        }
    }
}

}  // namespace

#define SOLVER(...) return api(__func__, INVALID_VALUE, [&]() -> int { __VA_ARGS__; return 0; })
#define QUEUE(...) if (!launch(handle, [=] { __VA_ARGS__; })) return EXECUTION_FAILED

extern "C" {

int cusolverDnCreate(Handle** handle) { SOLVER(if (!create_handle(handle)) return ALLOC_FAILED); }

int cusolverDnDestroy(Handle* handle) { SOLVER(destroy_handle(handle)); }

int cusolverDnSetStream(Handle* handle, Stream* stream) { SOLVER(set_stream(handle, stream)); }

int cusolverDnDpotrf_bufferSize(Handle* handle, int, int n, double*, int, int* size) {
    SOLVER(live(handle); *size = work_for(n));
}

int cusolverDnDpotrf(Handle* handle, int fill, int n, double* a, int lda, double* work, int size, int* info) {
    SOLVER(QUEUE(spoil(work, size, n, handle->device); factor(fill, n, a, lda, info, handle->device)));
}

int cusolverDnDpotrfBatched(Handle* handle, int fill, int n, double** a, int lda, int* info, int count) {
    SOLVER(QUEUE(require_on_device(a, count * sizeof *a, handle->device);
                 for (int i = 0; i < count; i++) factor(fill, n, a[i], lda, info + i, handle->device)));
}

int cusolverDnDsyevd_bufferSize(Handle* handle, int, int, int n, const double*, int, const double*, int* size) {
    SOLVER(live(handle); *size = work_for(n));
}

int cusolverDnDsyevd(Handle* handle, int job, int fill, int n, double* a, int lda, double* values, double* work,
                     int size, int* info) {
    SOLVER(require(job == VECTORS && fill == LOWER, "a mode that the double lacks");
           QUEUE(require_matrix(a, n, n, lda, handle->device);
                 require_matrix(values, n, 1, n, handle->device);
                 require_on_device(info, sizeof *info, handle->device);
                 spoil(work, size, n, handle->device);
                 decompose(n, a, lda, values);
                 *info = 0));
}
}
