/**
 * The backend on NVIDIA GPUs. Operations become {@code DeviceTask}s, which run in order. Small ones are recorded, and
 * one launch runs many. Large products, solves and factorisations go to cuBLAS and cuSOLVER, and the other large ones
 * to the kernels of {@code cuda-kernels/}.
 */
@NullMarked
package org.curvewise.linalg.cuda;

import org.jspecify.annotations.NullMarked;
