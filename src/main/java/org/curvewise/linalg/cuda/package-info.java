/**
 * The backend on NVIDIA GPUs. Operations become {@code DeviceTask}s, which run in order on the kernels of
 * {@code cuda-kernels/}. Small ones are recorded, and one launch runs many. Large products, solves and factorisations
 * go to cuBLAS and cuSOLVER where those load.
 */
@NullMarked
package org.curvewise.linalg.cuda;

import org.jspecify.annotations.NullMarked;
