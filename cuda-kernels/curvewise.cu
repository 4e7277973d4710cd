// The device code of the CUDA backend. The script make-ptx compiles it with NVRTC, so it includes no system header.

#include "task.cuh"
#include "entries.cuh"
#include "reductions.cuh"
#include "products.cuh"
#include "solves.cuh"
#include "factors.cuh"
#include "cholesky.cuh"
#include "eigen.cuh"
#include "columns.cuh"
#include "normals.cuh"
#include "neighbours.cuh"
#include "sparse.cuh"

// A routine takes a Team and a DeviceTask. These may also be steps of a sequence, in which one block does all the work.
#define RECORDABLE_ROUTINES(EACH) \
    EACH(copy) EACH(identity) EACH(covariance) EACH(combine) EACH(multiply_entries) EACH(inverse_roots) EACH(mix) \
    EACH(gather) EACH(dot_selected) EACH(sum_selected) EACH(add_scattered) \
    EACH(log_determinant) EACH(squared_norm) EACH(log_product) \
    EACH(product) EACH(solve) EACH(copy_triangle) EACH(cholesky) EACH(refactor) EACH(jacobi) EACH(sort_eigenpairs) \
    EACH(solve_columns) EACH(score_columns) EACH(fill_normals)

#define ROUTINES(EACH) \
    RECORDABLE_ROUTINES(EACH) \
    EACH(tiled_product) EACH(add_parts) EACH(list_addresses) EACH(flag_failures) EACH(finish_factors) \
    EACH(choose_rotations) EACH(apply_rotations) \
    EACH(condition) EACH(sparse_product) EACH(solve_level) EACH(solve_levels)

// Each routine has a kernel, and so no more registers than it needs itself.
#define KERNEL(ROUTINE) \
    extern "C" __global__ void __launch_bounds__(THREADS, 1) run_##ROUTINE(const DeviceTask task) { \
        ROUTINE(Team{blockIdx.x, gridDim.x}, task); \
    }
ROUTINES(KERNEL)

// A routine's number is the hash code that Java gives its name. Two that were alike would not compile.
__device__ constexpr unsigned number_of(const char* name, unsigned start = 0) {
    return *name == 0 ? start : number_of(name + 1, 31 * start + *name);
}

#define CASE(ROUTINE) case number_of(#ROUTINE): return ROUTINE(Team{0, 1}, task);

__device__ void perform(const DeviceTask& task) {
    switch (unsigned(task.routine)) {
        RECORDABLE_ROUTINES(CASE)
        default: __trap();
    }
}

struct TaskSequence {
    Index count;
    const DeviceTask* tasks;
};

// Small tasks, one after another, on one block. They lie in the host's memory, so it fetches many at a time.
extern "C" __global__ void __launch_bounds__(THREADS, 1) run_sequence(const TaskSequence sequence) {
    constexpr Index MOST_FETCHED = 32;
    constexpr Index WORDS = sizeof(DeviceTask) / sizeof(Index);
    __shared__ DeviceTask fetched[MOST_FETCHED];
    for (Index first = 0; first < sequence.count; first += MOST_FETCHED) {
        const Index count = lesser(sequence.count - first, MOST_FETCHED);
        for_each(Team{0, 1}, count * WORDS, [&](Index word) {
            reinterpret_cast<Index*>(fetched)[word] = reinterpret_cast<const Index*>(sequence.tasks + first)[word];
        });
        __syncthreads();
        for (Index i = 0; i < count; i++) {
            const DeviceTask task = fetched[i];
            perform(task);
            __syncthreads();
        }
    }
}
