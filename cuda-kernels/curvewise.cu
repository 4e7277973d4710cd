// The device code of the CUDA backend. NVRTC compiles it at run time, so it includes no system header.

#include "task.cuh"
#include "entries.cuh"
#include "reductions.cuh"
#include "factors.cuh"
#include "eigen.cuh"
#include "columns.cuh"
#include "small.cuh"
#include "sparse.cuh"
#include "normals.cuh"

// A routine is a function of the headers above that returns nothing and takes just a Team and a DeviceTask.
// KernelSources.java finds the routines, numbers them, and supplies routines.inc, which has a case for each.
__device__ void perform(Team team, const DeviceTask& t) {
    switch (t.routine) {
#include "routines.inc"
        default: __trap();
    }
}

// One task, on the whole grid.
extern "C" __global__ void __launch_bounds__(THREADS) run_task(DeviceTask task) {
    perform(Team{blockIdx.x, gridDim.x}, task);
}

// Lists of tasks, one after another. Sequence p is the tasks from starts[p] up to starts[p + 1].
struct TaskSequences {
    const double* starts;
    const DeviceTask* tasks;
};

// Many sequences, with a block for each. They lie in the host's memory, so the block fetches many tasks at a time.
extern "C" __global__ void __launch_bounds__(THREADS) run_sequences(TaskSequences sequences) {
    constexpr Index MOST_FETCHED = 32;
    constexpr Index WORDS = sizeof(DeviceTask) / sizeof(Index);
    __shared__ DeviceTask fetched[MOST_FETCHED];
    const Team block{0, 1};
    const Index end = Index(sequences.starts[blockIdx.x + 1]);
    for (Index first = Index(sequences.starts[blockIdx.x]); first < end; first += MOST_FETCHED) {
        const Index count = end - first < MOST_FETCHED ? end - first : MOST_FETCHED;
        for_each(block, count * WORDS, [&](Index word) {
            reinterpret_cast<Index*>(fetched)[word] = reinterpret_cast<const Index*>(sequences.tasks + first)[word];
        });
        __syncthreads();
        for (Index i = 0; i < count; i++) {
            const DeviceTask task = fetched[i];
            perform(block, task);
            __syncthreads();
        }
    }
}
