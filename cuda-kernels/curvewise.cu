// The device code of the CUDA backend. NVRTC compiles it at run time, so it includes no system header.

#include "task.cuh"
#include "entries.cuh"
#include "reductions.cuh"
#include "factors.cuh"
#include "eigen.cuh"
#include "columns.cuh"
#include "small.cuh"
#include "sparse.cuh"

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

// Many sequences, with a block for each.
extern "C" __global__ void __launch_bounds__(THREADS) run_sequences(TaskSequences sequences) {
    const Index end = Index(sequences.starts[blockIdx.x + 1]);
    for (Index i = Index(sequences.starts[blockIdx.x]); i < end; i++) {
        const DeviceTask task = sequences.tasks[i];
        perform(Team{0, 1}, task);
        __syncthreads();
    }
}
